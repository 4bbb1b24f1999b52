core_sources += files(
  'byte-order.c',
  'facts.c',
  'file.c',
  'format.c',
  'header-keys.c',
  'image-file.c',
  'ini.c',
  'json.c',
  'matrix-file.c',
  'neighbour.c',
  'npy.c',
  'record.c',
  'study-file.c',
  'table.c',
  'text.c',
  'writer.c',
  'unpacking.c',
)
foreach folder : ['ct', 'image', 'pet']
  subdir(folder)
endforeach
