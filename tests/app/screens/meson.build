window_tests += {'screens': files('audit.c', 'pictures.c', 'raw-file.c', 'test-screens.c', 'tour.c')}
