core_sources += files(
  'checkpoint-file.c',
  'checkpoints.c',
  'identity.c',
  'job.c',
  'merge.c',
  'moved-inputs.c',
  'part.c',
  'recovery.c',
  'result-files.c',
  'slabs.c',
)
