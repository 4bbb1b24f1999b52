window_resources += ['ui/style.css']
subdir('render')
subdir('image')
subdir('pet')
subdir('ct')
