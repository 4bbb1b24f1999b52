window_sources += files('commands.c', 'item.c', 'queue-window.c', 'queue.c', 'row.c')
