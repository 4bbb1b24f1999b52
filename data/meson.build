subdir('lessons')
subdir('scanners')

if get_option('window')
  window_resources += 'data/icons/scalable/apps/' + app_id + '.svg'
  install_data('icons/scalable/apps/' + app_id + '.svg',
               install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps')
  install_data(app_id + '.desktop', install_dir: get_option('datadir') / 'applications')
endif
