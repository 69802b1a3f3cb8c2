using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Haplotint.Tests.Reports;

public sealed class ReportFileTests : IDisposable
{
    private static readonly string Example = Path.Combine(Shared.Repository, "examples", "tetraploid.matrix.txt");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("solve fragments.txt -k 2 --search neural --epochs 20 --runs 2")]
    [InlineData("phase reads.sam --reference ref.fa --vcf calls.vcf")]
    [InlineData("strains reads.sam --reference ref.fa")]
    public void A_report_is_the_same_at_any_thread_count_and_in_any_place(string command)
    {
        TwoCopies.WriteTo(folder);

        Programs.Shell(folder.Root, $"""
            haplotint {command} -o one.vcf --report one.html --threads 1
            haplotint {command} -o two.vcf --report two.html --threads=3 -q
            """).Succeeded();

        Assert.Equal(File.ReadAllText(folder["one.html"]), File.ReadAllText(folder["two.html"]));
        Assert.Equal($"haplotint {command}", DataOf("one.html").GetProperty("command").GetString());
    }

    [Fact]
    public void The_exported_graph_has_the_edges_that_the_summary_counts()
    {
        Programs.Native("solve", Example, "-k", "3", "-o", folder["out"], "--graph", folder["g.graphml"]).Succeeded();

        var summary = JsonElement.Parse(File.ReadAllText(folder["out/summary.json"]));
        var graph = XDocument.Load(folder["g.graphml"]).Root.Elements().Last();
        var edges = graph.Elements().Where(element => element.Name.LocalName == "edge").CountBy(edge => edge.Value)
            .ToDictionary();
        foreach (string kind in new[] { "conflict", "consistent" })
        {
            Assert.Equal(summary.GetProperty($"violated_{kind}").GetInt32(), edges[$"{kind}true"]);
            Assert.Equal(summary.GetProperty($"{kind}_edges").GetInt32(), edges[$"{kind}true"] + edges[$"{kind}false"]);
        }
    }

    [Fact]
    public void A_name_with_markup_stays_a_name_in_the_graph()
    {
        TwoCopies.WriteTo(folder);

        Programs.Shell(folder.Root, "haplotint solve fragments.txt -k 2 -o out --graph g.graphml").Succeeded();

        Assert.Contains(TwoCopies.WrongRead,
            XDocument.Load(folder["g.graphml"]).Descendants().Select(element => element.Value));
    }

    [Theory]
    [InlineData(2, "low")]
    [InlineData(3, "low")]
    [InlineData(4, "")]
    [InlineData(5, "high")]
    public void A_wrong_ploidy_for_a_tetraploid_is_warned_of_in_terminal_and_report(int k, string too)
    {
        var run = Programs.Native("solve", Example, "-k", $"{k}", "-o", folder["out"]).Succeeded();

        Assert.Equal(too, Regex.Match(run.Errors, @"warning: the ploidy may be too (\w+)").Groups[1].Value);
        Assert.Equal(too == "" ? 0 : 1, DataOf("out/report.html").GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public void Many_skipped_reads_and_the_low_depth_they_leave_are_warned_of_without_a_report()
    {
        TwoCopies.WriteTo(folder);

        var run = Programs.Shell(folder.Root, """
            awk -v OFS='\t' '!/^@/ && ++reads % 9 { $2 = 1024 } 1' reads.sam > marked.sam
            haplotint phase marked.sam --reference ref.fa --vcf calls.vcf -o phased.vcf
            """).Succeeded();

        Assert.Matches(@"warning: 89% of the aligned reads were skipped \(\d+ duplicate\)", run.Errors);
        Assert.Contains("warning: the depth is low: 1.5 reads", run.Errors);
    }

    [Fact]
    public void A_large_input_is_sampled_into_a_small_page()
    {
        var rng = new Rng(1);
        File.WriteAllLines(folder["many.txt"], Enumerable.Range(0, 120_000).Select(read =>
            $"1 a_read_with_a_long_name_{read} {read / 4000 * 2000 + read % 4000 / 4 + 1} "
            + new string("01"[rng.Next(2)], 20)));

        Programs.Native("solve", folder["many.txt"], "-k", "2", "-o", folder["out"], "--search", "sweep").Succeeded();

        Assert.InRange(new FileInfo(folder["out/report.html"]).Length, 100_000, 2_000_000);
        var bins = DataOf("out/report.html").GetProperty("bins").EnumerateArray();
        Assert.Equal(120_000 * 20, bins.Sum(bin => bin[1].GetInt32() + bin[2].GetInt32()));
    }

    private JsonElement DataOf(string page) =>
        JsonElement.Parse(File.ReadAllText(folder[page]).Split("application/json\">")[1].Split("</script>")[0]);
}
