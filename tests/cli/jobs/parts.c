// --part and merge.
#include "jobs.h"

static void test_frames_under_gnu_parallel(void) {
  RUN("run", "dynamic.michelo", "-o", "frames.nii");
  run_in_shell("HOME=$PWD parallel --halt now,fail=1 -j 2"
               " michelo-cli run dynamic.michelo --part {}/3 -o frames{}.nii ::: 1 2 3\n"
               "michelo-cli merge frames[123].* -o merged.nii");
  assert_same_frames("merged.nii", "frames.nii", 1e-6);
  RUN("run", "merged.nii.json", "-o", "repeated.nii");
  assert_same_frames("repeated.nii", "frames.nii", 1e-6);
}

static void assert_slabs_add_up(const char *study, const char *suffix) {
  g_autofree char *line =
      g_strdup_printf("rm -f slab*; michelo-cli run %s -o whole.nii\n"
                      "for i in 1 2 3; do michelo-cli run %s --part $i/3 -o slab$i.%s; done\n"
                      "michelo-cli merge slab3.%s slab1.%s slab2.%s -o joined.nii",
                      study, study, suffix, suffix, suffix, suffix);
  run_in_shell(line);
  assert_same_frames("joined.nii", "whole.nii", 2e-5);
}

static void test_slabs(void) {
  assert_slabs_add_up("cone.michelo --size 14,14,11 --centre 0,0,3", "nii");
  assert_slabs_add_up("parallel.michelo --algorithm sirt --iterations 3 --post-filter 15", "npy");
}

static void test_studies_that_cannot_be_divided(void) {
#define PART(...) MI_WORDS("run", __VA_ARGS__, "-o", "refused.nii")
  REFUSED(2, PART("volume.michelo", "--part", "1/2"), "One PET volume", "--frames");
  REFUSED(2, PART("dynamic.michelo", "--part", "1/6"), "5 time frames", "6 parts");
  REFUSED(2, PART("dynamic.michelo", "--part", "0/3"), "from 1 to N", "0/3");
  REFUSED(2, PART("dynamic.michelo", "--part", "4/3"), "from 1 to N");
  REFUSED(2, PART("cone.michelo", "--part", "1/2", "--algorithm", "sirt"), "cone", "fdk");
  REFUSED(2, PART("parallel.michelo", "--part", "1/2", "--algorithm", "cgls"), "whole volume");
  REFUSED(2, PART("parallel.michelo", "--part", "1/2", "--algorithm", "sirt", "--prior", "tv"),
          "prior");
  g_assert_false(file_exists("refused.nii"));
}

static void test_wrong_sets_of_parts(void) {
  run_in_shell("part() { michelo-cli run cone.michelo \"$@\"; }\n"
               "part --part 1/2 -o a.nii; part --part 2/2 -o b.nii; part --part 2/3 -o third.nii\n"
               "part --part 2/2 --filter hann -o hann.nii; part -o undivided.nii\n"
               "michelo-cli simulate --modality ct --beam cone --detector 20,12 --views 24 --seed 2"
               " -o other.den; part --part 2/2 --data other.den -o other.nii\n"
               "cp a.nii copy.nii; cp a.nii.json copy.nii.json; cp b.nii bare.nii\n"
               "cp hann.nii swapped.nii; cp b.nii.json swapped.nii.json");
#define MERGE(...) MI_WORDS("merge", __VA_ARGS__, "-o", "refused.nii")
  REFUSED(1, MERGE("third.nii"), "Parts 1, 3 of 3 are missing");
  REFUSED(1, MERGE("a.nii", "b.nii", "copy.nii"), "Part 1 is given twice", "copy.nii");
  REFUSED(1, MERGE("a.nii", "third.nii"), "one of 3 parts", "one of 2");
  REFUSED(1, MERGE("a.nii", "hann.nii"), "another study", "--filter hann");
  REFUSED(1, MERGE("a.nii", "other.nii"), "another study", "--data");
  REFUSED(1, MERGE("a.nii", "undivided.nii"), "undivided.nii", "not made with --part");
  REFUSED(1, MERGE("a.nii", "bare.nii"), "bare.nii.json");
  REFUSED(1, MERGE("a.nii", "swapped.nii"), "swapped.nii", "Run part 2 again");
  g_assert_false(file_exists("refused.nii"));
  REFUSED(2, MI_WORDS("merge", "a.nii", "b.nii", "-o", "b.nii"), "will not be overwritten");
  REFUSED(2, MI_WORDS("run", "cone.michelo", "--part", "2/2", "-o", "a.nii"), "holds part 1 of 2");
  RUN("merge", "a.nii", "b.nii", "-o", "both.nii");
  assert_same_frames("both.nii", "undivided.nii", 2e-5);
}

void add_part_tests(void) {
  g_test_add_func("/jobs/parts/frames", test_frames_under_gnu_parallel);
  g_test_add_func("/jobs/parts/slabs", test_slabs);
  g_test_add_func("/jobs/parts/indivisible", test_studies_that_cannot_be_divided);
  g_test_add_func("/jobs/parts/wrong-sets", test_wrong_sets_of_parts);
}
