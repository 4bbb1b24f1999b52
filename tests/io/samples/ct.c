#include "io/ct/ct-file.h"
#include "io/ct/den.h"
#include "io/ct/mat-file.h"
#include "io/hdf5-writing.h"
#include "io/samples/making.h"

#include <png.h>
#include <string.h>
#include <tiffio.h>

// Room for one tile.
static guint16 counts[16 * 16];
static const double angles[] = {0, 60.5, 121};

static void make_tiff(const char *file, const char *mode, int first, gboolean tiled) {
  TIFF *tiff = TIFFOpen(made_path(file), mode);
  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, 5);
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, 4);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 16);
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  // The library swaps the bytes in place.
  g_autofree guint16 *values = g_memdup2(counts, sizeof counts);
  if (tiled) {
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, 16);
    TIFFSetField(tiff, TIFFTAG_TILELENGTH, 16);
  }
  g_assert_cmpint(tiled ? TIFFWriteEncodedTile(tiff, 0, values, sizeof counts)
                        : TIFFWriteEncodedStrip(tiff, 0, values + first, 40),
                  >, 0);
  TIFFClose(tiff);
}

static void make_png(const char *file, int first) {
  png_image image = {
      .version = PNG_IMAGE_VERSION, .width = 5, .height = 4, .format = PNG_FORMAT_LINEAR_Y};
  g_assert_true(png_image_write_to_file(&image, made_path(file), 0, counts + first, 0, NULL));
}

static void make_hdf5(void) {
  g_auto(MiHid) exchange = create_hdf5(made_path("exchange.h5"));
  g_auto(MiHid) chunks = deflated_chunks(3, (hsize_t[]){1, 4, 5});
  write_stored_dataset(exchange, "/exchange/data", H5T_NATIVE_UINT16, 3, (hsize_t[]){3, 4, 5},
                       counts, chunks);
  write_hdf5_text(exchange, "/exchange/data", "axes", "theta:y:x");
  write_dataset(exchange, "/exchange/data_white", H5T_NATIVE_UINT16, 2, (hsize_t[]){4, 5},
                counts + 100);
  write_dataset(exchange, "/exchange/theta", H5T_NATIVE_DOUBLE, 1, (hsize_t[]){3}, angles);

  g_auto(MiHid) nexus = create_hdf5(made_path("scan.nxs"));
  write_hdf5_text(nexus, "/entry/definition", NULL, "NXtomo");
  write_dataset(nexus, "/entry/instrument/detector/data", H5T_NATIVE_UINT16, 3,
                (hsize_t[]){3, 4, 5}, counts);
  write_dataset(nexus, "/entry/instrument/detector/image_key", H5T_NATIVE_INT, 1, (hsize_t[]){3},
                (int[]){0, 0, 1});
  write_dataset(nexus, "/entry/rotation_angle", H5T_NATIVE_DOUBLE, 1, (hsize_t[]){3}, angles);
  write_hdf5_text(nexus, "/entry/rotation_angle", "units", "degree");
  write_dataset(nexus, "/entry/x_pixel_size", H5T_NATIVE_DOUBLE, 0, NULL, angles + 1);
  write_hdf5_text(nexus, "/entry/x_pixel_size", "units", "um");
}

static matvar_t *matrix(const char *name, size_t rows, size_t columns, const double *values) {
  return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){rows, columns},
                       (void *)values, 0);
}

// `members` end with NULL, and are taken over.
static matvar_t *structure(const char *name, matvar_t **members) {
  return Mat_VarCreate(name, MAT_C_STRUCT, MAT_T_STRUCT, 2, (size_t[]){1, 1}, members, 0);
}

static void write_mat(const char *file, matvar_t *variable, enum mat_ft version,
                      enum matio_compression compression) {
  mat_t *mat = Mat_CreateVer(
      made_path(file), version == MAT_FT_MAT73 ? "MATLAB 7.3 MAT-file" : "MATLAB 5.0 MAT-file",
      version);
  g_assert_cmpint(Mat_VarWrite(mat, variable, compression), ==, 0);
  Mat_Close(mat);
}

static void make_mat(void) {
  double values[15];
  for (int i = 0; i < 15; i++)
    values[i] = i + 1;
  matvar_t *parameters = structure(
      "parameters", (matvar_t *[]){matrix("distanceSourceOrigin", 1, 1, (double[]){410}),
                                   matrix("distanceSourceDetector", 1, 1, (double[]){553}),
                                   matrix("pixelSizePost", 1, 1, (double[]){0.2}),
                                   matrix("angles", 1, 3, angles), NULL});
  g_autoptr(matvar_t) scan =
      structure("CtData", (matvar_t *[]){matrix("sinogram", 3, 5, values), parameters, NULL});
  g_autoptr(matvar_t) picture = matrix("reconFbp", 3, 5, values);
  write_mat("scan.mat", scan, MAT_FT_MAT5, MAT_COMPRESSION_NONE);
  write_mat("deflated.mat", scan, MAT_FT_MAT5, MAT_COMPRESSION_ZLIB);
  write_mat("recon.mat", picture, MAT_FT_MAT5, MAT_COMPRESSION_NONE);
  write_mat("old.mat", picture, MAT_FT_MAT4, MAT_COMPRESSION_NONE);
  write_mat("new.mat", scan, MAT_FT_MAT73, MAT_COMPRESSION_NONE);
}

static void make_descriptions(void) {
  make_text("view.xtekct",
            "[XTekCT]\nName=view\nInputSeparator=_\nSrcToObject=50.5\nSrcToDetector=1000.25\n"
            "DetectorPixelsX=5\nDetectorPixelsY=4\nDetectorPixelSizeX=0.2\nDetectorPixelSizeY=0.4\n"
            "WhiteLevel=60000\nInitialAngle=5\nAngularStep=120\nProjections=3\nVoxelSizeX=0.01\n"
            "ObjectOffsetX=-0.03\n[Xrays]\nXraykV=90\nXrayuA=110\n");
  make_text("view.ang", "Proj\tAngle(deg)\n1:\t0.25\n2:\t119.5\n3:\t240.75\n");
  make_text(
      "view_.log",
      "[System]\nScanner=SkyScan1272\n[Acquisition]\nFilename Prefix=view_\nNumber Of Files=3\n"
      "Number Of Rows=4\nNumber Of Columns=5\nOptical Axis (line)=2\n"
      "Object to Source (mm)=40.5\nCamera to Source (mm)=160\nImage Pixel Size (um)=5.25\n"
      "Rotation Step (deg)=0.6\nFlat Field Correction=ON\nReference Intensity=57000\n");
  make_text("geometry.xml", "<?xml version=\"1.0\"?>\n<RTKThreeDCircularGeometry version=\"3\">\n"
                            "  <SourceToIsocenterDistance>1000.5</SourceToIsocenterDistance>\n"
                            "  <SourceToDetectorDistance>1500</SourceToDetectorDistance>\n"
                            "  <Projection>\n    <GantryAngle>30.25</GantryAngle>\n"
                            "    <SourceOffsetX>-4.5</SourceOffsetX>\n  </Projection>\n"
                            "  <Projection>\n    <GantryAngle>90</GantryAngle>\n  </Projection>\n"
                            "</RTKThreeDCircularGeometry>\n");
  make_text("angles.txt", "0.25\n60.5\n121.125\n");
  make_text("angles.csv", "view,angle\n0,-30.5\n1,0.25\n2,30.75\n3,61.5\n");
}

void make_ct_samples(void) {
  for (gsize i = 0; i < G_N_ELEMENTS(counts); i++)
    counts[i] = i + 1;
  g_assert_true(
      mi_den_write(made_path("legacy.den"), MI_UINT16, (gsize[]){3, 4, 5}, counts, TRUE, NULL));
  MiOrbit orbit = {MI_BEAM_CONE, 5, 4, 3, {1, 1}, 100, 150, .step = 2};
  g_autoptr(MiCtGeometry) geometry = mi_orbit_to_geometry(&orbit);
  g_assert_true(mi_ct_write_geometry(made_path("camera.matrices"), geometry, NULL));
  make_tiff("view_1.tif", "wl", 0, FALSE);
  make_tiff("view_2.tif", "wb", 20, FALSE);
  make_tiff("view_3.tif", "w8", 40, FALSE);
  make_tiff("flat.tif", "wl", 100, FALSE);
  make_tiff("tiles.tif", "wl", 0, TRUE);
  make_png("shot_1.png", 0);
  make_png("shot_2.png", 20);
  make_hdf5();
  make_mat();
  make_descriptions();
}
