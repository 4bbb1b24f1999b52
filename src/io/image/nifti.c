#include "io/image/nifti.h"

#include "base/array.h"
#include "base/memory.h"
#include "io/file.h"
#include "io/image/orientation.h"
#include "io/unpacking.h"

#include <errno.h>
#include <math.h>
#include <nifti2_io.h>
#include <string.h>

#define DATA_OFFSET 352
#define UNIT_MARK "; unit: "

// nifti_clib interprets the header. The bytes pass through zlib here, because the library picks
// compression by name, pads short files with zeros, and turns NaN into 0.
typedef struct gzFile_s Stream;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stream, gzclose)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(nifti_image, nifti_image_free)

typedef union {
  nifti_1_header one;
  nifti_2_header two;
} RawHeader;

// 1 or 2, or 0 for anything but a single-file NIfTI.
static int read_raw_header(Stream *stream, RawHeader *header) {
  memset(header, 0, sizeof *header);
  int length = stream ? gzread(stream, header, sizeof *header) : 0;
  if (length >= (int)sizeof header->one && memcmp(header->one.magic, "n+1", 4) == 0)
    return 1;
  return length == (int)sizeof header->two && memcmp(header->two.magic, "n+2", 4) == 0 ? 2 : 0;
}

static gboolean recognise(const MiProbe *probe) {
  RawHeader header;
  g_autoptr(Stream) stream = probe->is_folder ? NULL : gzopen(probe->path, "rb");
  return read_raw_header(stream, &header) != 0;
}

static gboolean find_element(int datatype, MiElement *element) {
  static const int datatypes[] = {
      [MI_UINT8] = DT_UINT8,     [MI_INT8] = DT_INT8,     [MI_UINT16] = DT_UINT16,
      [MI_INT16] = DT_INT16,     [MI_UINT32] = DT_UINT32, [MI_INT32] = DT_INT32,
      [MI_UINT64] = DT_UINT64,   [MI_INT64] = DT_INT64,   [MI_FLOAT32] = DT_FLOAT32,
      [MI_FLOAT64] = DT_FLOAT64,
  };
  for (*element = 0; *element < G_N_ELEMENTS(datatypes); ++*element)
    if (datatypes[*element] == datatype)
      return TRUE;
  return FALSE;
}

// The library runs past its array of sizes on NIfTI-2's word, and complains aloud of other faults.
static gboolean has_sound_axes(RawHeader raw, int version) {
  if ((gsize)raw.one.sizeof_hdr != (version == 1 ? sizeof raw.one : sizeof raw.two))
    swap_nifti_header(&raw, version);
  gint64 axes = version == 1 ? raw.one.dim[0] : raw.two.dim[0];
  int type = version == 1 ? raw.one.datatype : raw.two.datatype;
  return axes >= 1 && axes <= 7 && (version == 1 ? raw.one.dim[1] : raw.two.dim[1]) >= 1 &&
         nifti_is_valid_datatype(type);
}

static nifti_image *read_header(Stream *stream, const char *path, GError **error) {
  RawHeader raw;
  int version = read_raw_header(stream, &raw);
  if (version == 0)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is not a single-file NIfTI image, or its header is cut short."),
                        path);
  nifti_set_debug_level(0);
  g_autoptr(nifti_image) header = NULL;
  if (nifti_header_version((const char *)&raw, sizeof raw) == version &&
      has_sound_axes(raw, version))
    header = version == 1 ? nifti_convert_n1hdr2nim(raw.one, NULL)
                          : nifti_convert_n2hdr2nim(raw.two, NULL);
  if (!header)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” has a damaged NIfTI header."), path);
  for (int axis = 1; axis <= header->ndim; axis++) {
    if (axis > 4 && header->dim[axis] > 1)
      return mi_fail_null(error, MI_ERROR_FORMAT,
                          _("“%s” has %d axes; an image has three, and a fourth for time."), path,
                          (int)header->ndim);
    if (header->dim[axis] < 1 || header->dim[axis] > MI_GRID_MAX_SIZE)
      return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” claims %lld voxels along its axis %d."),
                          path, (long long)header->dim[axis], axis);
  }
  return g_steal_pointer(&header);
}

static MiGrid stored_grid(const nifti_image *header) {
  MiGrid grid = {.voxel = {1, 1, 1}};
  for (int axis = 0; axis < 3; axis++)
    grid.size[axis] = axis < header->ndim ? (int)header->dim[axis + 1] : 1;
  return grid;
}

static int count_frames(const nifti_image *header) {
  return header->ndim > 3 ? (int)header->dim[4] : 1;
}

static gsize count_bytes(const nifti_image *header, MiElement element) {
  MiGrid grid = stored_grid(header);
  return mi_size_product(mi_grid_count(&grid) * mi_element_size(element), count_frames(header));
}

static gboolean fail_cut_short(const nifti_image *header, MiElement element, const char *path,
                               GError **error) {
  MiGrid grid = stored_grid(header);
  return mi_fail(error, MI_ERROR_FORMAT,
                 _("“%s” is cut short or damaged: it does not hold the %d × %d × %d values "
                   "of %s (%zu bytes) that its header announces."),
                 path, grid.size[MI_X], grid.size[MI_Y], grid.size[MI_Z], mi_element_name(element),
                 count_bytes(header, element));
}

// Checks that the file has room for them, and leaves `stream` at the first.
static gboolean find_values(Stream *stream, const nifti_image *header, GBytes *file,
                            MiElement *element, const char *path, GError **error) {
  if (!find_element(header->datatype, element))
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” holds %s values, not plain numbers."), path,
                   nifti_datatype_string(header->datatype));
  gsize size = g_bytes_get_size(file), end = 0;
  return (g_size_checked_add(&end, header->iname_offset, count_bytes(header, *element)) &&
          (gzdirect(stream) ? end <= size
                            : mi_deflated_can_hold(g_bytes_get_data(file, NULL), size, end)) &&
          gzseek(stream, header->iname_offset, SEEK_SET) >= 0) ||
         fail_cut_short(header, *element, path, error);
}

static MiImage *read_values(Stream *stream, const nifti_image *header, MiElement element,
                            const char *path, GError **error) {
  MiGrid grid = stored_grid(header);
  gsize size = mi_element_size(element), count = mi_grid_count(&grid);
  g_autoptr(MiImage) image = mi_image_new(&grid, error);
  if (!image)
    return NULL;
  guint8 chunk[65536];
  for (gsize done = 0, part = 0; done < count; done += part) {
    part = MIN(count - done, sizeof chunk / size);
    if (gzread(stream, chunk, part * size) != (int)(part * size))
      return fail_cut_short(header, element, path, error), NULL;
    if (header->byteorder != nifti_short_order())
      mi_elements_swap_bytes(chunk, element, part);
    mi_elements_to_float(image->values + done, chunk, element, part);
  }
  // By the standard, a slope of 0 means that the values are not scaled.
  if (header->scl_slope != 0 && (header->scl_slope != 1 || header->scl_inter != 0))
    for (gsize i = 0; i < count; i++)
      image->values[i] = (float)(image->values[i] * header->scl_slope + header->scl_inter);
  return g_steal_pointer(&image);
}

static MiPlacement find_placement(const nifti_image *header, const MiGrid *stored, const char *path,
                                  const MiTask *task) {
  double millimetres = header->xyz_units == NIFTI_UNITS_METER    ? 1000
                       : header->xyz_units == NIFTI_UNITS_MICRON ? 0.001
                                                                 : 1;
  MiPlacement placement = {0};
  if (header->sform_code <= 0 && header->qform_code <= 0) {
    mi_task_note(task, _("“%s” does not say where it lies, and was centred on the scanner."), path);
    for (int axis = 0; axis < 3; axis++) {
      double voxel = header->pixdim[axis + 1] != 0 ? fabs(header->pixdim[axis + 1]) : 1;
      placement.matrix[axis][axis] = voxel * millimetres;
      placement.matrix[axis][3] = -voxel * millimetres * (stored->size[axis] - 1) / 2;
    }
    return placement;
  }
  const nifti_dmat44 *world = header->sform_code > 0 ? &header->sto_xyz : &header->qto_xyz;
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 4; column++)
      placement.matrix[row][column] = world->m[row][column] * (row == MI_Z ? 1 : -1) * millimetres;
  return placement;
}

// The header's float32 origin leaves a centred grid a hair off centre.
static void snap_centre(MiGrid *grid) {
  for (int axis = 0; axis < 3; axis++)
    if (fabs(grid->centre[axis]) < 2e-7 * mi_grid_extent(grid, axis))
      grid->centre[axis] = 0;
}

static MiImage *read_volume(Stream *stream, const nifti_image *header, MiElement element,
                            const char *path, const MiTask *task, GError **error) {
  g_autoptr(MiImage) stored = read_values(stream, header, element, path, error);
  if (!stored)
    return NULL;
  MiPlacement placement = find_placement(header, &stored->grid, path, task);
  MiImage *image = mi_image_orient(stored, &placement, path, task, error);
  if (!image)
    return NULL;
  snap_centre(&image->grid);
  const char *unit = strstr(header->descrip, UNIT_MARK);
  if (unit && g_str_has_prefix(header->descrip, "Michelo"))
    image->unit = g_utf8_make_valid(unit + strlen(UNIT_MARK), -1);
  return image;
}

static double frame_seconds(const nifti_image *header) {
  double unit = header->time_units == NIFTI_UNITS_MSEC   ? 1e-3
                : header->time_units == NIFTI_UNITS_USEC ? 1e-6
                                                         : 1;
  return header->dt > 0 ? header->dt * unit : 1;
}

static GArray *read_frames(const char *path, const MiTask *task, GError **error) {
  g_autoptr(GBytes) file = mi_file_map(path, error);
  g_autoptr(Stream) stream = file ? gzopen(path, "rb") : NULL;
  g_autoptr(nifti_image) header = file ? read_header(stream, path, error) : NULL;
  MiElement element = MI_FLOAT32;
  if (!header || !find_values(stream, header, file, &element, path, error))
    return NULL;
  g_autoptr(GArray) frames = mi_dynamic_new();
  for (int i = 0; i < count_frames(header); i++) {
    g_autoptr(MiImage) image =
        read_volume(stream, header, element, path, i == 0 ? task : NULL, error);
    if (!image)
      return NULL;
    mi_dynamic_add(frames, image,
                   (MiTimeSpan){i * frame_seconds(header), (i + 1) * frame_seconds(header)});
  }
  // Reading past the values makes zlib verify its checksum.
  int status = Z_OK;
  gzread(stream, (guint8[64]){0}, 64);
  gzerror(stream, &status);
  if (status != Z_OK)
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” is cut short or damaged: its checksum fails."), path);
  return g_steal_pointer(&frames);
}

static MiImage *read_image(const char *path, const MiTask *task, GError **error) {
  g_autoptr(GArray) frames = read_frames(path, task, error);
  return mi_dynamic_only_image(frames, path, error);
}

static nifti_1_header make_header(const MiImage *image) {
  const MiGrid *grid = &image->grid;
  nifti_1_header header = {
      .sizeof_hdr = sizeof header,
      .dim = {3, 1, 1, 1, 1, 1, 1, 1},
      .datatype = DT_FLOAT32,
      .bitpix = 32,
      .pixdim = {1, 1, 1, 1, 1},
      .vox_offset = DATA_OFFSET,
      .scl_slope = 1,
      .xyzt_units = NIFTI_UNITS_MM | NIFTI_UNITS_SEC,
      .qform_code = NIFTI_XFORM_SCANNER_ANAT,
      .sform_code = NIFTI_XFORM_SCANNER_ANAT,
      .quatern_d = 1, // half a turn about z
      .magic = "n+1",
  };
  float *rows[3] = {header.srow_x, header.srow_y, header.srow_z};
  float *offsets[3] = {&header.qoffset_x, &header.qoffset_y, &header.qoffset_z};
  for (int axis = 0; axis < 3; axis++) {
    double sign = axis == MI_Z ? 1 : -1;
    header.dim[axis + 1] = (short)grid->size[axis];
    header.pixdim[axis + 1] = (float)grid->voxel[axis];
    rows[axis][axis] = (float)(sign * grid->voxel[axis]);
    rows[axis][3] = *offsets[axis] = (float)(sign * mi_grid_position(grid, axis, 0));
  }
  g_snprintf(header.descrip, sizeof header.descrip, "Michelo " MI_VERSION "%s%s",
             image->unit ? UNIT_MARK : "", image->unit ? image->unit : "");
  return header;
}

static gboolean write_frames(const char *path, const GArray *frames, GError **error) {
  const MiImage *image = mi_dynamic_at(frames, 0)->image;
  const int *size = image->grid.size;
  if (MAX(size[MI_X], MAX(size[MI_Y], size[MI_Z])) > G_MAXINT16 || frames->len > G_MAXINT16)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("“%s” cannot be written: NIfTI holds at most 32767 voxels along an axis."),
                   path);
  g_autoptr(MiWriter) writer = mi_writer_new(path, error);
  if (!writer)
    return FALSE;
  nifti_1_header header = make_header(image);
  if (frames->len > 1) {
    MiTimeSpan whole = {mi_dynamic_at(frames, 0)->span.start,
                        mi_dynamic_at(frames, frames->len - 1)->span.end};
    header.dim[0] = 4;
    header.dim[4] = (short)frames->len;
    header.pixdim[4] = (float)((whole.end - whole.start) / frames->len);
  }
  guint8 lead[DATA_OFFSET] = {0};
  memcpy(lead, &header, sizeof header);
  gsize count = mi_grid_count(&image->grid);
  // "T" writes without compression.
  Stream *stream =
      gzdopen(mi_writer_dup_descriptor(writer), mi_path_has_suffix(path, ".gz") ? "wb3" : "wbT");
  gboolean written = stream && gzfwrite(lead, sizeof lead, 1, stream) == 1;
  for (guint i = 0; written && i < frames->len; i++)
    written =
        gzfwrite(mi_dynamic_at(frames, i)->image->values, sizeof(float), count, stream) == count;
  if (gzclose(stream) != Z_OK || !written)
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” cannot be written: %s."), path,
                   g_strerror(errno));
  return mi_writer_commit(writer, error);
}

static gboolean write_image(const char *path, const MiImage *image, GError **error) {
  g_autoptr(GArray) single = mi_dynamic_new();
  mi_dynamic_add(single, (MiImage *)image, (MiTimeSpan){0, 1});
  return write_frames(path, single, error);
}

const MiFormat mi_format_nifti = {
    .name = "nifti",
    .title = N_("NIfTI image"),
    .suffixes = ".nii .nii.gz",
    .holds = MI_HOLDS_IMAGE | MI_HOLDS_GRID,
    .recognise = recognise,
    .read_image = read_image,
    .write_image = write_image,
    .read_frames = read_frames,
    .write_frames = write_frames,
};
