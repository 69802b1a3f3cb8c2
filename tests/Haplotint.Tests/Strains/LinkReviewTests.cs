using Haplotint.Strains;

namespace Haplotint.Tests.Strains;

public class LinkReviewTests
{
    [Theory]
    [InlineData(15, 190, false)]
    [InlineData(15, 600, true)]
    [InlineData(20, 190, true)]
    public void A_link_is_uncertain_if_a_strain_of_like_depth_meets_its_partner_at_that_place(
        int thirdFrom, int thirdDepth, bool clear)
    {
        int[] depths = [200, 50, thirdDepth];
        Unlinked[] gaps =
        [
            new(0, 1, 10, 20, true), new(1, 0, 10, 20, true),
            new(1, 2, thirdFrom, 30, true), new(2, 1, thirdFrom, 30, true),
        ];

        var judged = LinkReview.DoubtCrowded(gaps, (strain, _) => depths[strain]);

        Assert.Equal([clear, true, true, clear], judged.Select(gap => gap.IsClear));
    }
}
