using Haplotint.Coloring;

namespace Haplotint.Tests;

public class ColorCountsTests
{
    [Fact]
    public void The_incremental_cost_and_its_forecast_equal_a_recount_after_every_move()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var set = RandomFragments.Draw(seed, 40, 8, 3, alleles: 2 + seed % 3, maxWeight: 1 + seed % 2 * 30)
                .MergeIdentical(out _);
            var coloring = new ColorCounts(set, 3, new int[set.Count]);
            var random = new Random(seed);
            for (int move = 0; move < 50; move++)
            {
                int fragment = random.Next(set.Count), color = (coloring.Colors[fragment] + 1 + random.Next(2)) % 3;
                long forecast = coloring.Cost - coloring.Saving(fragment) + coloring.Price(fragment, color);

                coloring.Move(fragment, color);

                Assert.Equal(RandomFragments.Recount(set, coloring.Colors), coloring.Cost);
                Assert.Equal(forecast, coloring.Cost);
            }
        }
    }
}
