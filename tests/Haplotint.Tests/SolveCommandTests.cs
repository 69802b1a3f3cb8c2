using System.Text.Json;
using Haplotint.Tests.Formats;

namespace Haplotint.Tests;

public class SolveCommandTests : FileTest
{
    private static string Example(string name) => Path.Combine(Shared.Repository, "examples", name);

    [Fact]
    public void The_example_gives_the_haplotypes_it_was_simulated_from_and_the_same_bytes_on_two_threads()
    {
        string matrix = Example("tetraploid.matrix.txt");
        foreach (string threads in new[] { "1", "2" })
            Programs.Native("solve", matrix, "-k", "4", "-o", Folder[threads], "--threads", threads).Succeeded();

        Assert.Equal(
            File.ReadLines(Example("tetraploid.truth.txt")).Order(),
            File.ReadLines(Folder["1/haplotypes.txt"]).Order());
        Folder.Bash("diff -r 1 2");
    }

    [Fact]
    public void A_fragment_file_gives_its_blocks_reads_and_summary()
    {
        string input = Folder.Write("in.txt", "1 a 1 001\n1 b 1 110\n1 c 1 001\n1 d 1 011\n1 e 5 10\n");

        Programs.Native("solve", input, "-k", "1", "-o", Folder["out"], "--min-overlap", "3", "--min-conflicts", "2")
            .Succeeded();

        Assert.Equal("001-10\n", File.ReadAllText(Folder["out/haplotypes.txt"]));
        Assert.Equal(["1\t1\t3\t4\t1,2,3", "2\t5\t6\t1\t5,6"], File.ReadLines(Folder["out/blocks.tsv"]).Skip(1));
        Assert.Equal(["a\t1\t1\t0", "b\t1\t1\t3", "c\t1\t1\t0", "d\t1\t1\t1", "e\t2\t1\t0"],
            File.ReadLines(Folder["out/reads.tsv"]).Skip(1));
        var summary = JsonDocument.Parse(File.ReadAllText(Folder["out/summary.json"])).RootElement;
        Assert.Equal(
            [1, 5, 6, 2, 4, 1, 3, 0, 3],
            "k fragments sites blocks mec consistent_edges conflict_edges violated_consistent violated_conflict"
                .Split(' ')
                .Select(key => summary.GetProperty(key).GetInt32()));
    }

    [Theory]
    [InlineData(null, "2", 1, "in.txt")]
    [InlineData("", "2", 1, "in.txt")]
    [InlineData("1 2\n1 2 3\n1 2\n", "2", 1, "line 2")]
    [InlineData("1 2\n2 1\n", "3", 1, "-k 3")]
    [InlineData("1 2\n2 1\n", "0", 2, "-k")]
    [InlineData("1 2\n2 1\n", "65", 2, "64")]
    public void Bad_input_gets_one_line_that_names_it_and_leaves_no_output(
        string? text, string k, int exitCode, string named)
    {
        if (text is not null)
            Folder.Write("in.txt", text);

        Assert.Contains(
            named, Programs.Native("solve", Folder["in.txt"], "-k", k, "-o", Folder["out"]).Refused(exitCode));
        Assert.False(Path.Exists(Folder["out"]));
    }
}
