foreach folder : ['app', 'ct', 'inspect', 'pet']
  subdir(folder)
endforeach
