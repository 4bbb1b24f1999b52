foreach folder : ['app', 'ct', 'growth', 'inspect', 'lessons', 'pet', 'raw', 'scale', 'solvers']
  subdir(folder)
endforeach
