foreach folder : ['app', 'ct', 'inspect', 'pet', 'solvers']
  subdir(folder)
endforeach
