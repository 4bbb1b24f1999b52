subdir('ct')
subdir('image')
subdir('pet')
