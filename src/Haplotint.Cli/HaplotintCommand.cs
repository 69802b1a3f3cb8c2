using System.CommandLine;

namespace Haplotint.Cli;

/// <summary>What every command has: --threads, --quiet, and a terminal for its messages.</summary>
internal abstract class HaplotintCommand : Command
{
    private readonly Option<int> threads =
        Numbers.Whole("--threads", "Threads to use (default: all).", 1, Limits.Threads);
    private readonly Option<bool> quiet = new("--quiet", "-q") { Description = "Print only warnings and errors." };

    /// <param name="name">The word that calls the command.</param>
    /// <param name="description">What it does, in a line.</param>
    /// <param name="example">A working call, with which its help opens.</param>
    protected HaplotintCommand(string name, string description, string example)
        : base(name, description)
    {
        Example = example;
        Add(threads);
        Add(quiet);
        SetAction(parsed =>
        {
            using var terminal = new Terminal(parsed.GetValue(quiet));
            var context = new RunContext { Warnings = terminal, Progress = terminal.Progress };
            Run(parsed, parsed.GetValue(threads) is > 0 and int n ? context with { Threads = n } : context, terminal);
        });
    }

    public string Example { get; }

    /// <summary>Those of its options that its help lists apart.</summary>
    public IReadOnlyList<Option> EngineOptions { get; set; } = [];

    public bool IsCommon(Option option) => option == threads || option == quiet;

    protected abstract void Run(ParseResult parsed, RunContext context, Terminal terminal);
}
