window_tests += {'lab-pages': files('test-pages.c') + lab_scans}
