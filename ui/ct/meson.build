foreach name : ['axis-panel', 'data-page', 'scanner-page']
  window_resources += 'ui/ct/@0@.ui'.format(name)
endforeach
