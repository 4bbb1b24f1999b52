lab_scans = files('scans.c')
core_tests += {'lab': files('em.c', 'main.c', 'playback.c', 'projectors.c') + lab_scans}
