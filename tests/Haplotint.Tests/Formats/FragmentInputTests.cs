using System.Text;
using Haplotint.Formats;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

public class FragmentInputTests : FileTest
{
    private const string Matrix = "1 2 0 0 4 0\n0 0 0 0 0 0\n0 3 3 1 0 0\n";
    private const string MatrixCalls = "01--3-|------|-220--";
    private const string Fragments = "2 a 1 01 5 1 I,;\n1 b 2 210 III\n";
    private const string FragmentCalls = "01--1|-210-";

    [Theory]
    [InlineData(Matrix, MatrixCalls)]
    [InlineData(Fragments, FragmentCalls)]
    public void Any_encoding_and_line_end_gives_the_clean_result(string text, string calls) =>
        Assert.All(Encodings(text), saved => Assert.Equal(calls, Show(Read(saved))));

    [Theory]
    [InlineData("1\t2\t0\t0\t4\t0\n0\t0\t0\t0\t0\t0\n0\t3\t3\t1\t0\t0\n")]
    [InlineData("1,2,0,0,4,0\n0,0,0,0,0,0\n,,,,,\n0,3,3,1,0,0\n,,,,,\n")]
    [InlineData("1, 2, 0, 0, 4, 0,\n0, 0, 0, 0, 0, 0,\n0, 3, 3, 1, 0, 0,\n")]
    [InlineData("1,0;2,0;0,0;0,0;4,0;0,0\n0;0;0;0;0;0\n0,0;3,0;3,0;1,0;0,0;0,0\n")]
    [InlineData("# saved\n1.0e+00 2.000000000000000000e+00 0.0e+00 0.0 4.0 0\n0 0 0 0 0 0\n0 3.0e+00 3 1 0 0.0e+00\n")]
    [InlineData("  1  2  0  0  4  0 \n  0  0  0  0  0  0 \n  0  3  3  1  0  0 \n")]
    [InlineData("A c - - T -\n- - - - - -\n- G g a N NA\n")]
    [InlineData("AC--T-\n------\n-GGA--\n")]
    [InlineData("1,2,,,4,\n-,,,,,\n,3,3,1,,\n")]
    [InlineData("\"1\",\"2\",\"0\",\"0\",\"4\",\"0\"\n0,0,0,0,0,0\n0,3,3,1,0,0\n")]
    [InlineData("SNP matrix of sample 1\n" + Matrix)]
    [InlineData("Potato\nsaved last week\ns1 s2 s3 s4 s5 s6\n" + Matrix)]
    [InlineData("Sample 1\n" + Matrix)]
    [InlineData("131 161 198 204 206 246\n" + Matrix)]
    [InlineData("0 1 2 3 4 5\n" + Matrix)]
    [InlineData(Matrix + "# the end\n")]
    [InlineData(",0,1,2,3,4,5\n0,1,2,0,0,4,0\n1,0,0,0,0,0,0\n2,0,3,3,1,0,0\n")]
    [InlineData("\"V1\" \"V2\" \"V3\" \"V4\" \"V5\" \"V6\"\n\"1\" 1 2 0 0 4 0\n\"2\" 0 0 0 0 0 0\n\"3\" 0 3 3 1 0 0\n")]
    [InlineData(
        "read\tp1\tp2\tp3\tp4\tp5\tp6\nmy read\t1\t2\t0\t0\t4\t0\nr2\t0\t0\t0\t0\t0\t0\nr3\t0\t3\t3\t1\t0\t0\n")]
    public void A_matrix_saved_another_way_is_the_same_matrix(string text)
    {
        var input = Read(text);
        Assert.Equal((FragmentFormat.Matrix, MatrixCalls), (input.Format, Show(input)));
    }

    [Theory]
    [InlineData("2\ta\t1\t01\t5\t1\tIII\n1\tb\t2\t210\tIII\n")]
    [InlineData("2 a 1 01 5 1\n1 b 2 210\n")]
    [InlineData("2 a 0 -1 -1 1 01 5 1 III\n1 b 0 -1 -1 2 210 III\n")]
    [InlineData("2\n5\n2 a 0 01 4 1 III\n1 b 1 210 III\n")]
    [InlineData("3 5\n" + Fragments)]
    [InlineData("Fragments of yeast\n" + Fragments)]
    [InlineData("2024 run, second plate\n" + Fragments)]
    [InlineData("2,a,1,01,5,1,III\n1,b,2,210,III,,\n,,,,,,\n")]
    [InlineData("3 a 5 1 1 011 2 10 IIIIII\n1 b 2 210 III\n")]
    public void A_fragment_file_of_any_dialect_gives_the_same_fragments(string text)
    {
        var input = Read(text);
        Assert.Equal((FragmentFormat.Fragments, FragmentCalls), (input.Format, Show(input)));
        Assert.Equal(["a", "b"], input.Names);
    }

    [Fact]
    public void Rows_are_named_by_their_names_or_else_their_numbers()
    {
        Assert.Equal(["1", "2", "3"], Read(Matrix).Names);
        Assert.Equal(["x, y", "é"], Read("\"x, y\",1,2\né,2,1\n").Names);
    }

    [Fact]
    public void A_narrow_matrix_is_not_taken_for_a_fragment_file() =>
        Assert.Equal("0123|0210", Show(Read("1 2 3 4\n1 3 2 1\n")));

    [Theory]
    [InlineData("", "no fragments")]
    [InlineData("1 2 0\n1 2\n", "line 2, column 3: this row has 2 values")]
    [InlineData("1 2\n1 2 0\n1 2 0\n", "line 2, column 3")]
    [InlineData("1 2 0\n\n1 5 0\n", "line 3, column 2: \"5\" is no allele")]
    [InlineData("1 x 0\n1 2 0\n", "line 1, column 2: \"x\"")]
    [InlineData("x 1\n1 2\n1 2\n", "line 1, column 1: \"x\"")]
    [InlineData("1 2 0\n1 2.5 0\n", "line 2, column 2")]
    [InlineData("0 1 -\n- 1 0\n", "0 may be an allele")]
    [InlineData("1 2\0 0\n", "zero byte")]
    [InlineData("1 a 0 01 II\n", "line 1, column 3: \"0\" is no start")]
    [InlineData(Fragments + "2 c 1 01", "line 3: 4 fields")]
    [InlineData(Fragments + "1 c 1 01", "line 3: 2 alleles but 0 qualities")]
    [InlineData(Fragments + "1 c 1 1 III\n", "line 3: 1 alleles but 3 qualities")]
    [InlineData(Fragments + "1 c 1 0x II\n", "line 3, column 4")]
    [InlineData(Fragments + "1 c 2000000000 01 II\n", "limit of 50,000,000 sites")]
    [InlineData("9\n5\n1 a 0 01 II\n", "truncated")]
    [InlineData("##fileformat=VCFv4.2\nchr1\t5\t.\tA\tC\t.\tPASS\t.\n", "a VCF file")]
    [InlineData("@HD\tVN:1.6\n@SQ\tSN:a\tLN:1\n", "a SAM file")]
    [InlineData(">a\nACGT\n", "a FASTA file")]
    [InlineData("BAM\u0001", "a BAM file")]
    [InlineData("PK\u0003\u0004", "spreadsheet")]
    public void A_broken_file_is_refused_with_its_place_and_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Read(text)));

    [Fact]
    public void A_line_past_the_limit_is_refused()
    {
        byte[] megabyte = Gzip(Encoding.ASCII.GetBytes(new string('1', 1 << 20)));
        Assert.Contains("limit of 128 MB",
            Refusal(() => Read([.. Enumerable.Repeat(megabyte, 129).SelectMany(bytes => bytes)])));
    }

    [Theory]
    [InlineData("absent", "no such file")]
    [InlineData("", "is a folder")]
    [InlineData("https://localhost/reads", "only local files")]
    public void A_path_that_is_no_file_is_refused(string name, string cause) =>
        Assert.Contains(cause, Refusal(() => FragmentInput.Read(Folder[name], Context)));

    internal static string Show(FragmentInput input) =>
        string.Join('|', Enumerable.Range(0, input.Fragments.Count).Select(fragment =>
    {
        char[] row = [.. Enumerable.Repeat('-', input.Fragments.SiteCount)];
        foreach (var call in input.Fragments[fragment])
            row[call.Site] = call.Weight == 1 ? (char)('0' + call.Allele) : '?';
        return new string(row);
    }));

    private FragmentInput Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    private FragmentInput Read(byte[] bytes) => FragmentInput.Read(Folder.Write("my données.txt", bytes), Context);
}
