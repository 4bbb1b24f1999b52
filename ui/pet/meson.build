window_resources += [
  'ui/pet/data-page.ui',
  'ui/pet/detector-panel.ui',
  'ui/pet/findings-panel.ui',
  'ui/pet/profile-panel.ui',
  'ui/pet/tof-panel.ui',
  'ui/pet/view-bar.ui',
]
