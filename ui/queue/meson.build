window_resources += ['ui/queue/queue-window.ui', 'ui/queue/row.ui']
