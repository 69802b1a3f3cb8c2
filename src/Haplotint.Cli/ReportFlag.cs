using System.CommandLine;
using System.CommandLine.Parsing;
using Haplotint.Reports.Pages;

namespace Haplotint.Cli;

/// <summary>The --report option, and what a report says of the run.</summary>
internal sealed class ReportFlag
{
    // These do not change the result, and so must not change a byte of the report.
    private static readonly string[] Incidental =
        ["--threads", "--quiet", "--temp-dir", "--output", "--report", "--graph", "--tagged"];

    private readonly Option<string> path = new("--report") { HelpName = "OUT.html" };

    public ReportFlag(Command command, string description = "Write the report here (default: DIR/report.html).")
    {
        path.Description = description;
        command.Add(path);
    }

    public string? Path(ParseResult parsed) => parsed.GetValue(path);

    public static RunNotes Notes(ParseResult parsed, IReadOnlyList<string> warnings)
    {
        var given = parsed.CommandResult.Children.ToList();
        var arguments = given.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(Quote);
        var options = given.OfType<OptionResult>()
            .Where(option => !option.Implicit && !Incidental.Contains(option.Option.Name))
            .SelectMany(option => option.Tokens.Select(token => $"{option.Option.Name} {Quote(token)}")
                .DefaultIfEmpty(option.Option.Name));
        return new RunNotes(
            string.Join(' ', ["haplotint", parsed.CommandResult.Command.Name, .. arguments, .. options]), warnings);
    }

    private static string Quote(Token token) =>
        token.Value.Length > 0
            && token.Value.All(letter => char.IsLetterOrDigit(letter) || "_-./:,=+@%".Contains(letter))
            ? token.Value
            : $"'{token.Value.Replace("'", @"'\''")}'";
}
