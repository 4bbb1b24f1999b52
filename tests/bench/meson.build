foreach folder : ['app', 'ct', 'inspect', 'lessons', 'pet', 'raw', 'solvers']
  subdir(folder)
endforeach
