subdir('ct')
subdir('pet')
subdir('inspect')
subdir('worker')
