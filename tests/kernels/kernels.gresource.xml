<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/michelo/Michelo/kernels/tests">
    <file>limits.cl</file>
    <file>spread.cl</file>
  </gresource>
</gresources>
