using System.CommandLine;
using System.CommandLine.Completions;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Haplotint.Cli;

/// <summary>Prints a command's help: an example first, and the engine's options apart from the everyday ones.</summary>
internal sealed class Help : SynchronousCommandLineAction
{
    private const int Width = 100, NameWidth = 28;

    public override bool ClearsParseErrors => true;

    public static void Install(RootCommand root) => root.Options.OfType<HelpOption>().Single().Action = new Help();

    public override int Invoke(ParseResult parseResult)
    {
        var (command, text) = (parseResult.CommandResult.Command, parseResult.InvocationConfiguration.Output);
        var own = command as HaplotintCommand;
        var examples = own is null ? command.Subcommands.OfType<HaplotintCommand>().Take(2) : [own];
        foreach (var (index, example) in examples.Index())
            text.WriteLine($"{(index == 0 ? "Example:" : "        ")} {example.Example}");
        text.WriteLine($"{(examples.Any() ? "\n" : "")}{command.Description}\n\nUsage: {Usage(command)}");

        var engine = own?.EngineOptions ?? [];
        // Those that every command has are added first, and matter least.
        var everyday = command.Options.Except(engine).OrderBy(option => (!option.Required, own?.IsCommon(option)));
        Section(text, "Commands", command.Subcommands.Select(sub => (sub.Name, sub.Description)));
        Section(text, "Arguments", command.Arguments.Select(argument => (argument.Name, Describe(argument))));
        Section(text, "Options", everyday.Select(Row));
        Section(text, "Engine options (the defaults suit every input)", engine.Select(Row));
        if (command is RootCommand)
            text.WriteLine("\nRun 'haplotint COMMAND --help' for a command's options.");
        return 0;
    }

    private static string Usage(Command command) =>
        command is RootCommand ? "haplotint COMMAND [options]" : string.Join(' ', UsageWords(command));

    private static string[] UsageWords(Command command) =>
    [
        "haplotint", command.Name,
        .. command.Arguments.Select(argument =>
            argument.Name + (argument.Arity.MaximumNumberOfValues > 1 ? "..." : "")),
        .. command.Options.Where(option => option.Required).Select(option => option.Name + ValueOf(option)),
        .. command.Options.Count > 0 ? ["[options]"] : Array.Empty<string>(),
    ];

    private static string? Describe(Argument argument) => argument.Description
        ?? $"One of {string.Join(", ", argument.GetCompletions(CompletionContext.Empty))}.";

    private static string ValueOf(Option option) =>
        option.ValueType == typeof(bool) || option.Arity.MaximumNumberOfValues == 0
            ? "" : $" {option.HelpName ?? "VALUE"}";

    private static (string, string?) Row(Option option) => (
        string.Join(", ", option.Aliases.Where(alias => alias is ['-', not '?']).Append(option.Name)) + ValueOf(option),
        option.Description);

    private static void Section(TextWriter text, string title, IEnumerable<(string Name, string? Description)> rows)
    {
        if (!rows.Any())
            return;
        text.WriteLine($"\n{title}:");
        int indent = Math.Min(NameWidth, rows.Max(row => row.Name.Length) + 3);
        foreach (var (name, description) in rows)
        {
            string line = $"  {name} ".PadRight(indent);
            foreach (var (index, word) in (description ?? "").Split(' ').Index())
            {
                if (line.Length + word.Length >= Width || (index == 0 && line.Length > indent))
                {
                    text.WriteLine(line.TrimEnd());
                    line = new string(' ', indent);
                }
                line += $" {word}";
            }
            text.WriteLine(line);
        }
    }
}
