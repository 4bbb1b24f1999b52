window_resources += ['ui/safety/rescue-bar.ui']
