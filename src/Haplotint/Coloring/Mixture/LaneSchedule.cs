using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>Gives each fragment a lane of its own from its first site to its last.</summary>
internal sealed class LaneSchedule
{
    /// <param name="fragments">In order of first site, none empty.</param>
    public LaneSchedule(FragmentSet fragments)
    {
        LaneOf = new int[fragments.Count];
        var (free, busy) = (new PriorityQueue<int, int>(), new PriorityQueue<int, int>());
        for (int f = 0; f < fragments.Count; f++)
        {
            while (busy.TryPeek(out int lane, out int lastSite) && lastSite < fragments[f][0].Site)
                free.Enqueue(busy.Dequeue(), lane);
            LaneOf[f] = free.Count > 0 ? free.Dequeue() : Count++;
            busy.Enqueue(LaneOf[f], fragments[f][^1].Site);
        }
    }

    public int[] LaneOf { get; }

    public int Count { get; }
}
