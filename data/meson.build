subdir('scanners')
