#include <fluxlb/apps/detail/case_file/output_times.hpp>
#include <fluxlb/apps/detail/io/time_log.hpp>
#include <fluxlb/apps/detail/support/escape.hpp>

#include "scratch.hpp"

namespace {

using namespace fluxlb::detail;

TEST(Schedule, GivesTheTimesThatWereMeant) {
  const Schedule schedule{0.1, {0.25}};
  std::vector<double> times{0};
  while (times.size() < 9) times.push_back(schedule.after(times.back()));
  EXPECT_THAT(times, testing::ElementsAre(0, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7));
  EXPECT_EQ(Schedule{}.after(1), HUGE_VAL);
}

TEST(Schedule, FindsAnIntervalThatDividesAll) {
  const auto interval = [](const std::vector<Schedule>& all) { return common_interval(all, 2); };
  EXPECT_EQ(interval({}), 2);
  EXPECT_EQ(interval({{5, {}}}), 2);
  EXPECT_DOUBLE_EQ(interval({{0.1, {}}, {0.25, {}}}), 0.05);
  EXPECT_DOUBLE_EQ(interval({{0.6, {0.9}}, {0.8, {}}}), 0.1);
  EXPECT_DOUBLE_EQ(interval({{0.1, {M_PI / 3}}}), 0.1);
}

TEST(TimeLog, DropsWhatCameAfterTheCheckpointAndWhatWasCutOff) {
  const Scratch scratch;
  for (const char* rest : {"3,9\n", "2.", ""}) {
    TimeLog log(scratch.write("log.csv", std::string("t,c\n1,5\n1,6\n2,7\n") + rest), {"t,c\n"});
    log.resume(2);
    EXPECT_EQ(log.entries(), 2);
    log.start();
    log.add(2.5, "2.5,8\n");
    EXPECT_EQ(scratch.read("log.csv"), "t,c\n1,5\n1,6\n2,7\n2.5,8\n");
  }
  EXPECT_THAT([&] { TimeLog(scratch / "log.csv", {"t,u\n"}).resume(2); },
              refused_with("other columns"));
}

TEST(Escape, KeepsNamesText) {
  EXPECT_EQ(csv_header({"a", "b,\"c\"", "=1+1"}), "a,\"b,\"\"c\"\"\",'=1+1\n");
  EXPECT_EQ(to_xml("<a&\">"), "&lt;a&amp;&quot;&gt;");
  EXPECT_EQ(from_xml(to_xml("&lt;<")), "&lt;<");
}

}  // namespace
