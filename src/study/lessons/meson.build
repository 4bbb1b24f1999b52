core_sources += files('claims.c', 'lesson.c', 'measures.c')
