namespace Haplotint;

/// <summary>Binary search for the first of its kind, where the framework finds any.</summary>
internal static class Bisect
{
    /// <summary>The first index that passes a test which all later ones pass too; the count if none does.</summary>
    /// <param name="count">How many there are.</param>
    /// <param name="state">What the test needs, so that it need not be a closure.</param>
    /// <param name="passes">The test.</param>
    public static int First<TState>(int count, TState state, Func<TState, int, bool> passes)
    {
        int low = 0;
        while (low < count)
        {
            int middle = (low + count) >>> 1;
            (low, count) = passes(state, middle) ? (low, middle) : (middle + 1, count);
        }

        return low;
    }
}
