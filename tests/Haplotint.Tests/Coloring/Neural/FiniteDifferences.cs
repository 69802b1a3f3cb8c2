using Haplotint.Coloring.Neural;

namespace Haplotint.Tests.Coloring.Neural;

internal static class FiniteDifferences
{
    // Rounding spoils a short step and the kink of a ReLU a long one, so the nearest of several counts.
    private static readonly float[] Steps = [1e-2f, 2e-3f, 4e-4f, 1e-4f];

    /// <summary>Checks each parameter's gradient against central differences of the loss.</summary>
    public static void Check(Parameter[] parameters, Func<double> loss, int probes = 24)
    {
        var rng = new Rng(3);
        foreach (var parameter in parameters)
        {
            double error = 0, size = 0;
            for (int probe = 0; probe < probes; probe++)
            {
                var (row, column) = (rng.Next(parameter.Value.Rows), rng.Next(parameter.Value.Columns));
                float value = parameter.Value[row][column], gradient = parameter.Gradient[row][column];
                double LossAt(float step)
                {
                    parameter.Value[row][column] = value + step;
                    return loss();
                }
                error += Steps.Min(step => Math.Abs((LossAt(step) - LossAt(-step)) / (2 * step) - gradient));
                size += Math.Abs(gradient);
                parameter.Value[row][column] = value;
            }
            Assert.InRange(error, 0, 0.02 * size + 1e-3);
        }
    }
}
