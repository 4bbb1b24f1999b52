subdir('ct')
subdir('pet')
subdir('sinogram')
