window_resources += ['ui/style.css']
subdir('render')
