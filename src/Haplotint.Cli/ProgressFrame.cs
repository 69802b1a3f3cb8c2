namespace Haplotint.Cli;

/// <summary>What the user is shown at one moment.</summary>
internal readonly record struct ProgressFrame(string Stage, double Fraction, TimeSpan? Left)
{
    public string Outlook => Fraction <= 0 ? "" : $"{Math.Floor(100 * Fraction)}%" + Left switch
    {
        null => "",
        { TotalSeconds: < 90 and var seconds } => $", {Math.Max(1, Math.Ceiling(seconds))} s left",
        { TotalMinutes: < 90 and var minutes } => $", {Math.Round(minutes)} min left",
        { TotalHours: var hours } => $", {hours:F1} h left",
    };

    public override string ToString() => Outlook.Length == 0 ? $"{Stage} ..." : $"{Stage}: {Outlook}";
}
