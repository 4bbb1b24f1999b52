core_sources += files()
subdir('inspect')
