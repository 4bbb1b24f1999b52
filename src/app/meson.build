subdir('image')
subdir('pet')
subdir('ct')
