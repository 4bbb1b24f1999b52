core_sources += files(
  'dicom.c',
  'formats.c',
  'grid-json.c',
  'interfile.c',
  'metaimage.c',
  'nifti.c',
  'orientation.c',
  'raw.c',
  'stored-values.c',
)
