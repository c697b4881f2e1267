"""The manual's C++ comes from files that are built, and its links lead somewhere."""

import os
import pathlib
import re
import unittest

ROOT = pathlib.Path(os.environ["FLUXLB_SOURCE_DIR"])
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def squeezed(text):
    return "".join(text.split())


class Manual(unittest.TestCase):
    def test_code_is_an_excerpt(self):
        patterns = "systems/*.?pp", "docs/examples/*.cpp", "test/package/*.cpp", "test/fail/*.cpp"
        built = [squeezed(path.read_text()) for pattern in patterns for path in ROOT.glob(pattern)]
        for page in PAGES:
            for block in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.DOTALL):
                with self.subTest(page.name, start=block[:60]):
                    self.assertTrue(any(squeezed(block) in source for source in built))

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                with self.subTest(page.name, link=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                        slugs = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
                        self.assertIn(anchor, slugs)


if __name__ == "__main__":
    unittest.main()
