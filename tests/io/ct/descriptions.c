#include "base/units.h"
#include "io/ct/suites.h"

#include <math.h>

static void write_images(const char *prefix, int first, int count) {
  for (int number = first; number < first + count; number++) {
    g_autofree char *name = g_strdup_printf("%s%04d.tif", prefix, number);
    write_tiff(name, 100 * number);
  }
}

static const char *write_nikon(const char *views) {
  g_autofree char *text = g_strconcat(
      "[XTekCT]\r\nName=part\r\nInputSeparator=_\r\nInputFolderName=D:\\scans\\images\r\n"
      "SrcToObject=50\r\nSrcToDetector=1000\r\nDetectorPixelsX=20\r\nDetectorPixelsY=3\r\n"
      "DetectorPixelSizeX=0,2\r\nDetectorPixelSizeY=0.4\r\nWhiteLevel=60000\r\nInitialAngle=5\r\n"
      "AngularStep=90\r\n",
      views, "\r\n[CTPro]\r\nSrcToObject=1\r\n", NULL);
  return mi_test_file("nikon/part.xtekct", text, -1);
}

static void test_nikon(void) {
  write_images("nikon/images/part_", 1, 4);
  write_images("nikon/images/part_recon_", 1, 5);
  g_autoptr(MiCtFile) file = open_file(write_nikon("Projections=4"));
  g_assert_cmpfloat(read_pixel(file->projections, 3, 0, 1), ==, 401);
  g_assert_cmpfloat(file->orbit.source_axis, ==, 50);
  g_assert_cmpfloat(file->orbit.pixel[MI_COLUMN], ==, 0.2);
  g_assert_cmpfloat(file->air, ==, 60000);
  assert_refused(write_nikon("Projections=6"), "6 images", "4 of 20 × 3");
  assert_refused(write_nikon("Projections=many"), "Projections", "many");
  assert_refused(write_nikon(""), "Projections", "expected");

  mi_test_file("nikon/_ctdata.txt",
               "Frames\n4 1 500\nProjection\tAngle(deg)\tTime(s)\n"
               "1\t5\t0\n2\t96\t1\n3\t185\t2\n4\t275\t3\n",
               -1);
  g_autoptr(MiCtFile) listed = open_file(write_nikon("Projections=4"));
  g_assert_cmpfloat(listed->orbit.angles[1], ==, 96 * mi_radians(1));
  mi_test_file("nikon/part.ang", "Angles\n1: 0.0\n2: 90.0\n", -1);
  assert_refused(write_nikon("Projections=4"), "4 angles", "2 were found");
}

static void test_bruker(void) {
  write_images("bruker/bone_", 0, 3);
  write_tiff("bruker/bone_arc.tif", 0);
  mi_test_file("bruker/bone_.log",
               "[System]\nScanner=SkyScan1272\n[Acquisition]\nFilename Prefix=bone_\n"
               "Number of Files=    3\nNumber Of Rows= 3\nNumber Of Columns= 20\n"
               "Optical Axis (line)= 2\nObject to Source (mm)=40\nCamera to Source (mm)=160\n"
               "Image Pixel Size (um)=5\nRotation Step (deg)=0.6\nFlat Field Correction=ON\n"
               "Reference Intensity=57000\n[File name convention]\nFilename Prefix=bone_rec\n",
               -1);
  static const char *const ways[] = {"bruker/bone_.log", "bruker", "bruker/bone_0001.tif"};
  for (gsize i = 0; i < G_N_ELEMENTS(ways); i++) {
    g_autoptr(MiCtFile) file = open_file(mi_test_path(ways[i]));
    g_assert_cmpint(file->projections->count, ==, 3);
    g_assert_cmpfloat_with_epsilon(file->orbit.pixel[MI_ROW], 0.02, 1e-12);
    g_assert_cmpfloat(file->orbit.offset[MI_ROW], ==, 1);
    g_assert_cmpfloat(file->air, ==, 57000);
  }
}

static const char *write_rtk(const char *common) {
  g_autofree char *text = g_strconcat(
      "<?xml version=\"1.0\"?>\n<!DOCTYPE RTKGEOMETRY>\n<RTKThreeDCircularGeometry version=\"3\">\n"
      "<SourceToIsocenterDistance>1000</SourceToIsocenterDistance>",
      common,
      "<Projection><GantryAngle>30</GantryAngle><OutOfPlaneAngle>10</OutOfPlaneAngle>"
      "<InPlaneAngle>-20</InPlaneAngle><SourceOffsetX>4</SourceOffsetX>"
      "<ProjectionOffsetY>-7</ProjectionOffsetY></Projection></RTKThreeDCircularGeometry>",
      NULL);
  return mi_test_file("geometry.xml", text, -1);
}

static void turn(double *a, double *b, double degrees) {
  double old = *a, angle = mi_radians(degrees);
  *a = old * cos(angle) - *b * sin(angle);
  *b = old * sin(angle) + *b * cos(angle);
}

static void test_rtk(void) {
  double x = 11, y = -23, z = 37, ours[] = {x, -z, y}, found[2];
  turn(&z, &x, -30);
  turn(&y, &z, -10);
  turn(&x, &y, 20);
  g_autoptr(MiCtFile) cone =
      open_file(write_rtk("<SourceToDetectorDistance>1500</SourceToDetectorDistance>"));
  mi_camera_project(cone->cameras->cameras, ours, found);
  g_assert_cmpfloat_with_epsilon(found[0], 4 + 1500 * (x - 4) / (1000 - z), 1e-9);
  g_assert_cmpfloat_with_epsilon(found[1], 7 + 1500 * y / (1000 - z), 1e-9);

  g_autoptr(MiCtFile) parallel = open_file(write_rtk(""));
  mi_camera_project(parallel->cameras->cameras, ours, found);
  g_assert_cmpfloat_with_epsilon(found[0], x, 1e-9);
  g_assert_cmpfloat_with_epsilon(found[1], y + 7, 1e-9);

  assert_refused(write_rtk("<RadiusCylindricalDetector>9</RadiusCylindricalDetector>"),
                 "cylindrical", "flat");
  assert_refused(cut_short(write_rtk(""), "cut.xml", 200), "cut short", "line 4");
}

static void test_angle_lists(void) {
  static const char *const lists[] = {"0.5 90 -3",
                                      "Angle in degrees\n0,5\n90\n-3\n",
                                      "0 0.5\n1 90\n2 -3\n",
                                      "angle,view\n0.5,1\n90,2\n-3,3\n",
                                      "0,5\n1,5\n2,5\n",
                                      "0,5\n1,0\n1,5\n",
                                      "view;angle\n-;rad\n0;0,008726646259971648\n1;1\n2;2\n",
                                      "Angles in radians\n0.008726646259971648\n1\n2\n"};
  for (gsize i = 0; i < G_N_ELEMENTS(lists); i++) {
    g_autoptr(MiArray) angles = mi_ct_read_angles(mi_test_file("angles.txt", lists[i], -1), NULL);
    g_assert_nonnull(angles);
    g_assert_cmpuint(angles->count, ==, 3);
    g_assert_cmpfloat_with_epsilon(mi_degrees(mi_array_get(angles, 0)), 0.5, 1e-12);
  }
  static const char *const damaged[][2] = {
      {"1,n/a\n2,10.5\n3,20.5\n", "view 1"}, {"view,angle\n0,n/a\n1,10.5\n2,20.5\n", "“n/a”"},
      {"view,angle\n0,\n1,\n", "line 2"},    {"view\n0\n1\n", "line 2"},
      {"0,0.5\n2,10.5\n3,20.5\n", "line 2"}, {"0,0\n2,20\n3,30\n", "line 2"}};
  for (gsize i = 0; i < G_N_ELEMENTS(damaged); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(mi_ct_read_angles(mi_test_file("lost.csv", damaged[i][0], -1), &error));
    mi_assert_error_mentions(&error, damaged[i][1], NULL);
  }
}

void add_description_tests(void) {
  g_test_add_func("/io/ct/angle-lists", test_angle_lists);
  g_test_add_func("/io/ct/nikon", test_nikon);
  g_test_add_func("/io/ct/bruker", test_bruker);
  g_test_add_func("/io/ct/rtk", test_rtk);
}
