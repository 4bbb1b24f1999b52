foreach folder : ['app', 'ct', 'inspect', 'lessons', 'pet', 'raw', 'scale', 'solvers']
  subdir(folder)
endforeach
