window_tests += {'app-window': files('test-window.c')}
subdir('ct')
subdir('image')
subdir('import')
subdir('lab')
subdir('lessons')
subdir('pet')
subdir('safety')
subdir('screens')
