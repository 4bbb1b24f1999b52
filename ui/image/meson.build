foreach name : ['fusion-bar', 'image-page', 'marker-panel', 'marker-row', 'runs-button']
  window_resources += 'ui/image/@0@.ui'.format(name)
endforeach
foreach name : ['beside', 'box', 'crosshair', 'cylinder', 'difference', 'distance', 'fusion',
                'profile', 'refine', 'shift', 'slices', 'sphere']
  window_resources += 'ui/image/icons/scalable/actions/michelo-@0@-symbolic.svg'.format(name)
endforeach
