using System.Diagnostics;
using Haplotint.Formats;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

/// <summary>What happens to outputs, with the native command and real signals, pipes and limits.</summary>
public class OutputFaultTests : FileTest
{
    private const string Extract = "haplotint extract in.sam --min-frequency 0.2 -q";

    public OutputFaultTests() => Folder.Write("in.sam", TwoContigs + string.Concat(SortedReads(400)));

    [Theory]
    [InlineData("-o in.sam", "both an input and an output")]
    [InlineData("-o link", "both an input and an output")]
    [InlineData("-o absent/out", "its folder does not exist")]
    [InlineData("-o .", "is a folder")]
    [InlineData("-o ''", "is empty")]
    [InlineData("-o /dev/full", "cannot write /dev/full: no space left")]
    [InlineData("-o - > /dev/full", "cannot write standard output: no space left")]
    [InlineData("-o out --temp-dir in.sam/x", "--temp-dir")]
    public void An_output_that_cannot_be_written_is_refused_and_nothing_is_left(string arguments, string cause)
    {
        Assert.Contains(cause, Shell($"ln -s in.sam link; {Extract} {arguments}").Refused());
        Assert.Equal(["in.sam", "link"], Files());
    }

    [Fact]
    public void Links_pipes_and_standard_output_get_the_same_bytes_as_a_file()
    {
        Shell($"""
            {Extract} -o plain
            echo old > target; chmod 600 target; ln -s target link; {Extract} -o link
            mkfifo pipe; cat pipe > piped & {Extract} -o pipe; wait
            (echo first; {Extract} -o /dev/stdout; echo last) > framed
            test -L link -a -p pipe -a "$(stat -c %a target)" = 600
            cmp plain target; cmp plain piped; cmp framed <(echo first; cat plain; echo last)
            """).Succeeded();
        Assert.InRange(new FileInfo(Folder["plain"]).Length, 100_000, long.MaxValue);
    }

    [Fact]
    public void A_closed_pipe_ends_the_run_quietly() =>
        Assert.Equal("", Shell($"{Extract} -o - | head -c 1").Succeeded().Errors);

    [Fact]
    public void A_closed_pipe_is_known_as_such_when_other_threads_compress()
    {
        Folder.Bash("mkfifo pipe");
        var leaver = Programs.Start("head", "-c", "0", Folder["pipe"]);
        using var outputs = new OutputSet();
        using var output = new AlignmentOutput(outputs, Folder["pipe"]);
        using var reader = new AlignmentReader(Folder["in.sam"], "in.sam");
        Programs.Wait(leaver);

        Assert.Throws<OutputClosedException>(() =>
        {
            output.Start(reader, null, null, new RunContext { Threads = 2 });
            output.Finish();
        });
    }

    [Theory]
    [InlineData(5, "temporary files")]
    [InlineData(100, "cannot write out")]
    public void When_the_disk_takes_no_more_the_earlier_output_survives(int kilobytes, string cause)
    {
        Assert.Contains(cause, Shell($"echo old > out; ulimit -f {kilobytes}; {Extract} -o out --temp-dir .")
            .Refused());
        Assert.Equal(["in.sam", "out"], Files());
        Assert.Equal("old\n", File.ReadAllText(Folder["out"]));
    }

    [Theory]
    [InlineData("full.vcf")]
    [InlineData("full.vcf.gz")]
    [InlineData("full.bcf")]
    [InlineData("full.bam")]
    [InlineData("full.cram")]
    [InlineData("full.sam")]
    public void Every_writer_reports_a_full_disk(string name)
    {
        File.CreateSymbolicLink(Folder[name], "/dev/full");
        using var outputs = new OutputSet();
        Assert.Contains($"{name}: no space left", Refusal(() =>
        {
            if (name.EndsWith("am", StringComparison.Ordinal))
            {
                using var reader = new AlignmentReader(Folder["in.sam"], "in.sam");
                using var output = new AlignmentOutput(outputs, Folder[name]);
                output.Start(reader, null, null, Context);
                output.Finish();
            }
            else
            {
                using var writer = new VcfWriter(outputs, Folder[name], Context);
                writer.Start(new VcfHeader());
                writer.Finish();
            }
            outputs.Commit();
        }));
    }

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 130)]
    [InlineData("HUP", 130)]
    [InlineData("KILL", 137)]
    public void After_a_signal_in_mid_write_the_earlier_output_survives(string signal, int exitCode)
    {
        // The list of sites is written last, and into a pipe that nobody empties, so the run stops there for good.
        Folder.Write("in.sam", TwoContigs + string.Concat(
            "AC".Select(letter => Sam($"{letter}", 1, cigar: "90000M", bases: new string(letter, 90_000)))));
        Folder.Bash("echo old > out; mkfifo out.sites.tsv");
        using var pipe = new FileStream(Folder["out.sites.tsv"], FileMode.Open, FileAccess.ReadWrite,
            FileShare.ReadWrite);
        var run = Programs.Start("env", "--default-signal", Programs.NativePath, "extract", Folder["in.sam"],
            "--min-frequency", "0.5",
            "-o", Folder["out"], "--temp-dir", Folder.Root);
        var clock = Stopwatch.StartNew();
        while (!new DirectoryInfo(Folder.Root).GetFiles(".haplotint-*").Any(draft => draft.Length > 0))
            Assert.False(run.WaitForExit(10) || clock.Elapsed > TimeSpan.FromMinutes(1));

        Folder.Bash($"kill -{signal} {run.Id}");

        Assert.Equal(exitCode, Programs.Wait(run).ExitCode);
        Assert.Equal("old\n", File.ReadAllText(Folder["out"]));
        if (signal != "KILL")
            Assert.Equal(["in.sam", "out", "out.sites.tsv"], Files());
    }

    [Fact]
    public void A_folder_of_results_appears_whole_or_not_at_all()
    {
        using (var outputs = new OutputSet())
            outputs.Add(Folder["new/results"], "a").Text.Write("lost");
        Assert.Equal(["in.sam"], Files());

        using (var outputs = new OutputSet())
        {
            outputs.Add(Folder["results"], "a").Text.Write("kept");
            outputs.Commit();
        }
        File.CreateSymbolicLink(Folder["results/b"], "/dev/full");
        using (var outputs = new OutputSet())
        {
            outputs.Add(Folder["results"], "a").Text.Write("lost");
            outputs.Add(Folder["results"], "b").Text.Write("lost");
            Refusal(outputs.Commit);
        }
        Assert.Equal("kept", File.ReadAllText(Folder["results/a"]));
    }

    [Fact]
    public void Blanks_accents_a_decimal_comma_and_a_memory_cap_change_nothing()
    {
        Shell($"""
            {Extract} -o plain
            mkdir 'mes données'; samtools view -b in.sam > 'mes données/a: é.bam'; cd 'mes données'
            ulimit -v 1000000
            LANG=de_DE.UTF-8 LC_NUMERIC=de_DE.UTF-8 haplotint extract 'a: é.bam' --min-frequency 0.2 -o 'ü b'
            """).Succeeded();
        Assert.Equal(File.ReadAllText(Folder["plain"]), File.ReadAllText(Folder["mes données/ü b"]));
    }

    [Theory]
    [InlineData("haplotint solve in.sam -k 65 -o out", 2, "64")]
    [InlineData("haplotint solve in.sam -k 2 --threads 1025 -o out", 2, "1024")]
    [InlineData("haplotint solve <(tr '\\0' 1 < /dev/zero 2> /dev/null) -k 2 -o out", 1, "128 MB")]
    [InlineData("haplotint extract /dev/zero -o out", 1, "not a SAM")]
    public void Past_a_limit_the_refusal_names_it_under_a_1_GB_cap(string command, int exitCode, string limit) =>
        Assert.Contains(limit, Shell($"ulimit -v 1000000; {command}").Refused(exitCode));

    [Fact]
    public void When_memory_runs_out_the_run_says_so()
    {
        Assert.Contains("out of memory", Shell(
            "ulimit -v 1000000; haplotint solve <(yes '1 2 3 4 1 2' 2> /dev/null) -k 2 -o out")
                .Refused());
        Assert.Equal(["in.sam"], Files());
    }

    private Outcome Shell(string script) => Programs.Shell(Folder.Root, script);

    private string[] Files() => [.. Directory.GetFileSystemEntries(Folder.Root).Select(Path.GetFileName).Order()];
}
