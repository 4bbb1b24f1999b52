window_resources += [
  'ui/device-button.ui',
  'ui/lesson-panel.ui',
  'ui/matrix-dialog.ui',
  'ui/recent-list.ui',
  'ui/run-bar.ui',
  'ui/scene-view.ui',
  'ui/section.ui',
  'ui/shape-editor.ui',
  'ui/sidebar.ui',
  'ui/simulation-page.ui',
  'ui/start-page.ui',
  'ui/style.css',
  'ui/window.ui',
]
foreach folder : ['ct', 'image', 'import', 'lab', 'pet', 'queue', 'render', 'safety']
  subdir(folder)
endforeach
