namespace Faint.Bregman.Simd;

/// <summary>
/// One sweep on two threads: the forward pass leads, and the backward pass follows a few rows behind. Unlike two bands, they compute
/// nothing twice. If the follower is late, the leader does its part too, so a busy machine cannot stall the sweep.
/// </summary>
internal sealed class Relay(BandPlan plan, Action<int, int> make, CancellationToken cancellation)
{
    // Places in the plan's order, before which each pass has made all its rows.
    private volatile int led, followed;
    private volatile bool failed;
    private int claims;

    public void Lead() => Guarded(() =>
    {
        bool alone = false;
        for (int place = 0; place < plan.Order.Length; led = ++place)
        {
            var (stage, row) = plan.Order[place];
            if (stage >= plan.FirstBackward)
                continue;
            for (SpinWait wait = default; followed <= place - plan.Lead; Pause(ref wait))
            {
                if (alone = alone || Claim())
                    Follow(place);
            }

            make(stage, row);
        }

        if (alone || Claim())
            Follow(plan.Order.Length);
    });

    public void Follow() => Guarded(() =>
    {
        if (Claim())
            Follow(plan.Order.Length);
    });

    private bool Claim() => Interlocked.Exchange(ref claims, 1) == 0;

    private void Follow(int end)
    {
        for (int place = followed; place < end; followed = ++place)
        {
            var (stage, row) = plan.Order[place];
            if (stage < plan.FirstBackward)
                continue;
            for (SpinWait wait = default; led < place;)
                Pause(ref wait);
            make(stage, row);
        }
    }

    private void Pause(ref SpinWait wait)
    {
        if (failed)
            throw new OperationCanceledException(cancellation);
        wait.SpinOnce(sleep1Threshold: -1);
    }

    private void Guarded(Action work)
    {
        try
        {
            work();
        }
        catch
        {
            failed = true;
            throw;
        }
    }
}
