subdir('ct')
subdir('pet')
