namespace Haplotint.Cli;

/// <summary>Everything the user is told while a command runs, on standard error.</summary>
internal sealed class Terminal(bool quiet) : IProgress<string>, IDisposable
{
    private readonly List<string> warnings = [];
    private readonly ProgressDisplay? display = quiet ? null : new ProgressDisplay();

    /// <summary>Where the run reports how far it has come; null when quiet.</summary>
    public IProgress<RunProgress>? Progress => display;

    /// <summary>Those so far, in an order that does not depend on which thread spoke first.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            lock (warnings)
                return [.. warnings.Order(StringComparer.Ordinal)];
        }
    }

    /// <summary>Such as "1 block" or "1,200 blocks".</summary>
    public static string Count(long number, string thing) => $"{number:N0} {thing}{(number == 1 ? "" : "s")}";

    /// <summary>Names come from the user's files, and must not send escape codes to the terminal.</summary>
    public static string Printable(string line) =>
        string.Concat(line.ReplaceLineEndings(" ")
            .Select(letter => char.IsControl(letter) && letter != '\t' ? '?' : letter));

    /// <summary>Prints a warning, even when quiet.</summary>
    public void Report(string value)
    {
        lock (warnings)
            warnings.Add(value);
        string line = $"warning: {Printable(value)}";
        if (display?.TryPrintAbove(line) != true)
            Console.Error.WriteLine(line);
    }

    /// <summary>Prints a line of the closing summary.</summary>
    public void Say(string line)
    {
        EndProgress();
        if (!quiet)
            Console.Error.WriteLine(Printable(line));
    }

    /// <summary>Closes the summary with the files written. Nulls and standard output are passed over.</summary>
    public void Wrote(params IEnumerable<string?> paths)
    {
        foreach (var (index, path) in paths.Where(path => path is not (null or "-")).Index())
            Say($"{(index == 0 ? "Wrote" : "     ")} {path}");
    }

    /// <summary>Takes the bar away, as is needed before a result goes to the same screen.</summary>
    public void EndProgress() => display?.Dispose();

    public void Dispose() => EndProgress();
}
