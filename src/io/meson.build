core_sources += files(
  'facts.c',
  'file.c',
  'format.c',
  'header-keys.c',
  'ini.c',
  'json.c',
  'matrix-file.c',
  'npy.c',
  'record.c',
  'study-file.c',
  'table.c',
  'text.c',
)
foreach folder : ['ct', 'image', 'pet']
  subdir(folder)
endforeach
