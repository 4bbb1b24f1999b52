// RTK's geometry XML. Its rotation axis is y, so its point (x, y, z) is (x, −z, y) here.
#include "base/units.h"
#include "io/ct/readers.h"
#include "io/text.h"

#include <libxml/parser.h>
#include <math.h>
#include <string.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlDoc, xmlFreeDoc)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlParserCtxt, xmlFreeParserCtxt)

#define ROOT "RTKThreeDCircularGeometry"

enum {
  GANTRY,
  OUT_OF_PLANE,
  IN_PLANE,
  SID,
  SDD,
  SOURCE_X,
  SOURCE_Y,
  OFFSET_X,
  OFFSET_Y,
  RADIUS,
  N_PARAMETERS
};

static const char *const parameter_names[N_PARAMETERS] = {
    "GantryAngle",
    "OutOfPlaneAngle",
    "InPlaneAngle",
    "SourceToIsocenterDistance",
    "SourceToDetectorDistance",
    "SourceOffsetX",
    "SourceOffsetY",
    "ProjectionOffsetX",
    "ProjectionOffsetY",
    "RadiusCylindricalDetector",
};

static gboolean is_named(const xmlNode *node, const char *name) {
  return node->type == XML_ELEMENT_NODE && g_ascii_strcasecmp((const char *)node->name, name) == 0;
}

static gboolean read_parameters(double *values, const xmlNode *parent, const char *path,
                                GError **error) {
  for (const xmlNode *node = parent->children; node; node = node->next)
    for (int i = 0; i < N_PARAMETERS; i++) {
      if (!is_named(node, parameter_names[i]))
        continue;
      xmlChar *content = xmlNodeGetContent(node);
      g_autofree char *text = g_strstrip(g_strdup(content ? (const char *)content : ""));
      xmlFree(content);
      if (!mi_text_to_number(text, &values[i]) || !isfinite(values[i]))
        return mi_fail(
            error, MI_ERROR_FORMAT,
            _("For “%s” in line %ld of “%s”, a number was expected, but “%s” was found."),
            parameter_names[i], xmlGetLineNo(node), path, text);
    }
  return TRUE;
}

// Turns the rows of `frame` about one of RTK's axes, by minus `degrees`.
static void turn_back(double frame[3][3], int axis, double degrees) {
  double c = cos(mi_radians(degrees)), s = sin(mi_radians(degrees));
  double *first = frame[(axis + 1) % 3], *second = frame[(axis + 2) % 3];
  for (int i = 0; i < 3; i++) {
    double old = first[i];
    first[i] = c * old + s * second[i];
    second[i] = c * second[i] - s * old;
  }
}

// With q the point in the gantry's frame: u = sx − px + SDD (qx − sx) / (SID − qz), and v likewise.
static void append_matrix(GArray *numbers, const double *values) {
  double frame[3][3] = {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}};
  turn_back(frame, MI_Y, values[GANTRY]);
  turn_back(frame, MI_X, values[OUT_OF_PLANE]);
  turn_back(frame, MI_Z, values[IN_PLANE]);
  gboolean cone = values[SDD] != 0;
  double matrix[3][4] = {[2][3] = cone ? values[SID] : 1}, focal = cone ? values[SDD] : 1;
  for (int i = 0; cone && i < 3; i++)
    matrix[2][i] = -frame[MI_Z][i];
  for (int side = 0; side < 2; side++) {
    double source = values[SOURCE_X + side], foot = source - values[OFFSET_X + side];
    for (int i = 0; i < 4; i++)
      matrix[side][i] = focal * (i < 3 ? frame[side][i] : -source) + foot * matrix[2][i];
  }
  g_array_append_vals(numbers, matrix, cone ? 12 : 8);
}

static gboolean read_views(MiCtFile *file, const xmlNode *root, GError **error) {
  double common[N_PARAMETERS] = {0};
  if (!read_parameters(common, root, file->path, error))
    return FALSE;
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  int views = 0, cones = 0;
  for (const xmlNode *node = root->children; node; node = node->next) {
    if (!is_named(node, "Projection"))
      continue;
    double values[N_PARAMETERS];
    memcpy(values, common, sizeof values);
    if (!read_parameters(values, node, file->path, error))
      return FALSE;
    if (values[RADIUS] != 0)
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s” describes a cylindrical detector; only flat ones are supported."),
                     file->path);
    if (values[SDD] != 0 && values[SID] <= 0)
      return mi_fail(error, MI_ERROR_FORMAT, _("View %d of “%s” needs a positive “%s”."), views,
                     file->path, parameter_names[SID]);
    append_matrix(numbers, values);
    views++;
    cones += values[SDD] != 0;
  }
  if (views == 0 || (cones != 0 && cones != views))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("In “%s”, views of one kind were expected, but %d cone-beam and %d parallel "
                     "ones were found."),
                   file->path, cones, views - cones);
  file->cameras_in_mm = TRUE;
  file->cameras = mi_ct_geometry_from_matrices(cones ? MI_BEAM_CONE : MI_BEAM_PARALLEL, 0, 0, views,
                                               (const double *)numbers->data, error);
  return file->cameras != NULL;
}

gboolean mi_rtk_read(MiCtFile *file, const MiTask *task, GError **error) {
  g_autofree char *text = mi_text_read(file->path, error);
  if (!text)
    return FALSE;
  g_strstrip(text);
  g_autoptr(xmlParserCtxt) parser = xmlNewParserCtxt();
  g_autoptr(xmlDoc) document = xmlCtxtReadMemory(
      parser, text, (int)MIN(strlen(text), G_MAXINT), NULL, "UTF-8",
      XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING | XML_PARSE_IGNORE_ENC);
  if (!document) {
    const xmlError *fault = xmlCtxtGetLastError(parser);
    g_autofree char *reason = g_utf8_make_valid(fault ? fault->message : "", -1);
    return mi_fail(error, MI_ERROR_FORMAT, _("“%s” is cut short or damaged in line %d: %s."),
                   file->path, fault ? fault->line : 1, g_strstrip(reason));
  }
  // Entities that repeat each other could fill any memory.
  if (document->intSubset && document->intSubset->entities)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” defines XML entities, which a geometry does not have."), file->path);
  const xmlNode *root = xmlDocGetRootElement(document);
  if (!is_named(root, ROOT))
    return mi_fail(error, MI_ERROR_FORMAT, _("In “%s”, <%s> was expected, but <%s> was found."),
                   file->path, ROOT, (const char *)root->name);
  return read_views(file, root, error);
}

static gboolean recognise(const MiProbe *probe) {
  return probe->text && strcasestr(probe->text, "<" ROOT);
}

const MiFormat mi_format_rtk = {
    .name = "rtk",
    .title = N_("RTK geometry"),
    .suffixes = ".xml",
    .holds = MI_HOLDS_CT_GEOMETRY,
    .recognise = recognise,
    .describe = mi_ct_file_describe,
};
