// The formats of CT scans. Each reader fills an empty MiCtFile, whose path is set.
#pragma once

#include "io/ct/ct-file.h"

typedef gboolean MiCtReader(MiCtFile *file, const MiTask *task, GError **error);

extern const MiFormat mi_format_bruker, mi_format_ct_hdf5, mi_format_helsinki, mi_format_nikon,
    mi_format_rtk, mi_format_series;

// The HDF5 reader finds the user's choice of datasets in `file`.
MiCtReader mi_bruker_read, mi_ct_hdf5_read, mi_helsinki_read, mi_nikon_read, mi_rtk_read,
    mi_series_read;

// For an MiFormat's `describe`.
gboolean mi_ct_file_describe(const char *path, MiFacts *facts, const MiTask *task, GError **error);

// For an MiFormat's `holds_in`: a scanner's description is data where it finds its projections.
MiHolds mi_ct_description_holds(const MiProbe *probe);

// Keeps `angles`, whose unit is `radians_each`, as the file's. They must be finite.
gboolean mi_ct_file_set_angles(MiCtFile *file, const MiArray *angles, double radians_each,
                               GError **error);
// For a file that names its projections: the images in `folder` called `prefix` and a number.
// Their absence is no error, but a number or size other than the orbit's is.
gboolean mi_ct_file_find_projections(MiCtFile *file, const char *folder, const char *prefix,
                                     const MiTask *task, GError **error);
// The frames of one TIFF or PNG file, without the series that it may belong to.
MiFrames *mi_picture_file_open(const char *path, GError **error);
