core_tests += {'oclgrind': files('cases.c', 'main.c', '../ct/scenes.c')}
