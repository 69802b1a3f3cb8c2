namespace Haplotint.Cli;

/// <summary>Everything the user is told while a command runs, on standard error.</summary>
internal sealed class Terminal(bool quiet) : IProgress<string>
{
    /// <summary>Prints a warning, even when quiet.</summary>
    public void Report(string value) => Console.Error.WriteLine($"warning: {value}");

    /// <summary>Prints a line of the closing summary.</summary>
    public void Say(string line)
    {
        if (!quiet)
            Console.Error.WriteLine(line);
    }
}
