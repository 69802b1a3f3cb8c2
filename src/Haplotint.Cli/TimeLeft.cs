namespace Haplotint.Cli;

/// <summary>Estimates the time that a stage still needs, from its pace so far.</summary>
internal sealed class TimeLeft
{
    // An estimate from less than this share of the work would mislead.
    private const double LeastDone = 0.01;

    private (RunProgress Progress, TimeSpan Time) last;
    private TimeSpan start;

    public void Note(RunProgress progress, TimeSpan now)
    {
        // A stage that is first heard of under way began when the one before it was last heard of.
        if (progress.Stage != last.Progress.Stage)
            start = progress.Fraction > 0 ? last.Time : now;
        last = (progress, now);
    }

    public TimeSpan? At(TimeSpan now)
    {
        double done = last.Progress.Fraction;
        if (done is not (>= LeastDone and < 1))
            return null;
        var left = (last.Time - start) * ((1 - done) / done) - (now - last.Time);
        return left > TimeSpan.Zero ? left : null;
    }
}
