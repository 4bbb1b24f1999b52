cli_sources += files(
  'arguments.c',
  'commands.c',
  'convert.c',
  'help.c',
  'invocation.c',
  'listings.c',
  'main.c',
  'project.c',
  'reconstruct.c',
)
