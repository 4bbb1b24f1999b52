core_tests += {'cli': files('test-cli.c'), 'contexts': files('test-contexts.c')}
subdir('jobs')
