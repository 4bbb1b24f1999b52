foreach folder : ['app', 'ct', 'inspect', 'lessons', 'pet', 'solvers']
  subdir(folder)
endforeach
