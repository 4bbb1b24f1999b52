core_tests += {'inspect-command': files('test-inspect-command.c')}
