"""How the workflow reads its sample sheet."""
import sys
import tempfile
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "workflow/scripts"))
import layout  # noqa: E402


class SheetTests(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "a.fq").touch()

    def read(self, text: str) -> dict[str, layout.Sample]:
        (self.folder / "sheet").write_bytes(text.encode())
        return layout.read_sheet(self.folder / "sheet")

    def test_a_sheet_saved_by_a_spreadsheet_reads_like_a_plain_one(self) -> None:
        samples = self.read('\ufeffSample,Platform,Reads,Ploidy\r\n"x",HiFi, a.fq,4\r\n,,,\r\n')
        run = layout.Run("hifi", [str(self.folder / "a.fq")])
        self.assertEqual(samples, {"x": layout.Sample("x", [], "4", [run])})

    def test_a_bad_sheet_is_refused_with_its_line_and_the_reason(self) -> None:
        for rows, reason in [
            ("x,hifi,b.fq,", "line 2: there is no file"),
            ("x,sanger,a.fq,", "line 2: the platform must be"),
            ("x/y,hifi,a.fq,", "line 2: 'x/y' cannot name"),
            ("x,hifi,a.fq,4,5", "line 2: there are more fields"),
            ("x,hifi,a.fq,4\nx,ont,a.fq,2", "line 3: calls and ploidy differ"),
            ("", "lists no sample"),
        ]:
            with self.subTest(rows), self.assertRaisesRegex(layout.BadInput, reason):
                self.read(f"sample,platform,reads,ploidy\n{rows}\n")


if __name__ == "__main__":
    unittest.main()
