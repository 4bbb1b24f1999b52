cli_sources += files(
  'arguments.c',
  'commands.c',
  'convert.c',
  'footprint.c',
  'help.c', 'inspect.c',
  'invocation.c',
  'listings.c',
  'main.c',
  'measure.c',
  'project.c',
  'reconstruct.c',
  'scanner.c',
)
