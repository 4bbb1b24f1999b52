<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="michelo">
  <schema id="org.michelo.Michelo" path="/org/michelo/Michelo/">
    <key name="window-width" type="i">
      <range min="1" max="16384"/>
      <default>1400</default>
      <summary>Width of the window while it is not maximised</summary>
    </key>
    <key name="window-height" type="i">
      <range min="1" max="16384"/>
      <default>860</default>
      <summary>Height of the window while it is not maximised</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximised</summary>
    </key>
    <key name="show-sidebar" type="b">
      <default>true</default>
      <summary>Whether the settings are shown beside a study</summary>
    </key>
    <key name="show-convergence" type="b">
      <default>true</default>
      <summary>Whether the convergence plot is shown below the image</summary>
    </key>
    <key name="unfolded-sections" type="as">
      <default>[]</default>
      <summary>Sections of the sidebar that also show their rare settings</summary>
    </key>
    <key name="sinogram-width" type="d">
      <range min="0" max="1"/>
      <default>0.6</default>
      <summary>Share of the width that the sinogram takes beside the Michelogram</summary>
    </key>
    <key name="sinogram-height" type="d">
      <range min="0" max="1"/>
      <default>0.6</default>
      <summary>Share of the height that the sinogram takes above the findings</summary>
    </key>
    <key name="last-folder" type="ay">
      <default>b''</default>
      <summary>Folder in which the file dialogs start</summary>
    </key>
    <key name="recent-files" type="a(aya{say})">
      <default>[]</default>
      <summary>Recent files, newest first</summary>
      <description>Each is a path, and the other files that were used with it, by the names of their settings.</description>
    </key>
  </schema>
</schemalist>
