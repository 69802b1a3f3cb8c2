using System.Text.RegularExpressions;
using Haplotint.Cli;

namespace Haplotint.Tests.Cli;

public sealed class TerminalTests : IDisposable
{
    private const string Escape = "\e", Colored = @"\e\[[\d;]*[39]\d[\d;]*m";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", true)]
    [InlineData("NO_COLOR=1", false)]
    public void A_terminal_shows_a_bar_and_gets_its_cursor_back(string environment, bool isColored)
    {
        // The input is held back until the bar has been seen, so the run outlasts a second on any machine.
        string screen = Programs.Shell(folder.Root, $"""
            unset NO_COLOR
            touch screen
            feed='until tail -n +2 screen | grep -q reading; do sleep 0.1; done; echo 1 2; echo 2 1'
            TERM=xterm {environment} timeout 120 script --quiet --flush --return screen \
                --command "stty cols 80 rows 24; ($feed) | haplotint solve - -k 2 -o out" >/dev/null
            tail -n +2 screen
            """).Succeeded().Output;

        Assert.Equal(isColored, Regex.IsMatch(screen, Colored));
        Assert.Matches(@"(?s)\e\[\?25l.*reading.*\e\[\?25h.*2 haplotypes over 2 sites.*out/report\.html", screen);
    }

    [Fact]
    public void A_log_gets_plain_lines_that_end_with_the_files_written()
    {
        var run = Programs.Shell(folder.Root,
            "(sleep 1.3; printf '1 2\\n2 1\\n') | TERM=xterm haplotint solve - -k 2 -o out");

        Assert.DoesNotContain(Escape, run.Succeeded().Errors, StringComparison.Ordinal);
        Assert.Equal(Directory.GetFiles(folder["out"]).Select(file => $"out/{Path.GetFileName(file)}").Order(),
            run.Errors.Split("Wrote")[1].Split((char[])[' ', '\n'], StringSplitOptions.RemoveEmptyEntries).Order());
    }

    [Fact]
    public void The_time_left_follows_the_pace_of_the_stage_at_hand()
    {
        var estimate = new TimeLeft();
        estimate.Note(new("reading", 1), TimeSpan.FromSeconds(500));
        estimate.Note(new("phasing", 0.25), TimeSpan.FromSeconds(600));

        Assert.Equal("phasing: 25%, 4 min left",
            $"{new ProgressFrame("phasing", 0.25, estimate.At(TimeSpan.FromSeconds(660)))}");
        Assert.Null(estimate.At(TimeSpan.FromSeconds(901)));
    }

    [Theory]
    [InlineData("solve")]
    [InlineData("phase")]
    [InlineData("strains")]
    public void Help_opens_with_an_example_and_keeps_the_engine_apart(string command)
    {
        string[] parts = Programs.Native(command, "--help").Succeeded().Output.Split("Engine options");

        Assert.StartsWith($"Example: haplotint {command} ", parts[0]);
        Assert.Contains("--report OUT.html", parts[0]);
        Assert.DoesNotContain("--epochs", parts[0]);
        Assert.Contains("--epochs", parts[1]);
    }
}
