core_sources += files(
  'angles.c', 'bruker.c', 'ct-file.c', 'den.c', 'describe.c', 'formats.c', 'hdf5-file.c',
  'hdf5-scan.c', 'helsinki.c', 'ini.c', 'mat-file.c', 'nikon.c', 'png-file.c', 'rtk.c',
  'series.c', 'series-names.c', 'tiff-file.c',
)
