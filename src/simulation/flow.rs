//! How a job moves: it arrives, goes from queue to queue, and ends.

use super::job::{Job, State};
use super::replication::{Freed, Replication};
use super::route::{Hop, Position};

impl Replication<'_> {
    /// Puts a job in a queue, as if it had been under way for a while.
    pub fn place(&mut self, mut job: Job, queue: usize) {
        let k = self.plan.station_of[queue];
        let station = &self.plan.stations[k];
        let route = &self.plan.classes[job.class].route;
        if let Some(fork) = station.fork {
            job.position = route.position_at_fork(fork);
            let id = self.jobs.add(job);
            return self.fork(id, None, fork);
        }
        job.position = route.position_at(queue, k, &mut job.stream);
        let time = &station.work[job.class].time;
        let is_served = self.queues[queue].has_free_server();
        let work = if is_served { time.draw_rest(&mut job.stream) } else { time.draw(&mut job.stream) };
        let id = self.jobs.add(job);
        if self.take_places(id, None, queue) {
            self.admit(id, queue, work);
        }
    }

    pub fn begin_request(&mut self, class: usize) {
        self.arrivals[class].fire(self.now);
        self.set_arrival_alarm(class);
        let id = self.jobs.add(Job::new(class, self.arrivals[class].requests.split(), self.now));
        let hop = self.next_hop(id);
        self.steps += u64::from(hop == Hop::End);
        self.go(id, None, hop);
    }

    pub fn end_service(&mut self, queue: usize) {
        self.visits += 1;
        self.steps += 1;
        let id = self.queues[queue].finish(&mut self.jobs);
        let class = &self.plan.classes[self.jobs[id].class];
        let mut hop = self.next_hop(id);
        if hop == Hop::End && class.never_thinks() && self.jobs[id].branch.is_none() {
            hop = self.start_over(id);
        }
        match hop {
            // Within one request, a job that comes straight back keeps its place.
            Hop::Visit(target) if target == queue && !self.jobs[id].starts_over => {
                self.leave(id);
                self.enter(id, Some(queue), queue);
            }
            Hop::Visit(target)
                if target != queue
                    && self.queues[target].is_full()
                    && !class.is_open()
                    && self.can_take_places(id, target) =>
            {
                self.queues[target].kept_out.push_back(id);
            }
            _ => {
                self.leave(id);
                self.go(id, Some(queue), hop);
            }
        }
        if self.queues[queue].kept_out.is_empty() {
            self.set_queue_alarm(queue);
        } else {
            self.fill_room(queue);
        }
    }

    /// The job at `queue` whose timeout is due gives up.
    pub fn time_out(&mut self, queue: usize) {
        self.tally_occupancy(queue);
        let (id, work_left) = self.queues[queue].give_up(&mut self.jobs, self.now);
        self.tally_time(id, work_left);
        let job = &mut self.jobs[id];
        job.queue = None;
        self.tally.stays[self.plan.cell(self.plan.station_of[queue], job.class)].delay_in_vain += job.timeout;
        self.watch(id, Some(queue), None, true);
        self.lose(id);
        self.fill_room(queue);
    }

    /// It is never [`Hop::Skip`].
    #[inline(always)]
    pub fn next_hop(&mut self, id: usize) -> Hop {
        if self.jobs[id].branch.is_some() {
            return self.next_hop_of_branch(id);
        }
        let job = &mut self.jobs[id];
        let route = &self.plan.classes[job.class].route;
        loop {
            match route.step(&mut job.position, &mut job.stream) {
                Hop::Skip if self.steps < self.most_steps => self.steps += 1,
                Hop::Skip => return Hop::End,
                hop => return hop,
            }
        }
    }

    /// The first hop of the next request of a job that does not think. It stays where it is until it can
    /// go there. Requests that visit nothing are completed on the way.
    fn start_over(&mut self, id: usize) -> Hop {
        let class = self.jobs[id].class;
        while self.steps < self.most_steps {
            self.jobs[id].position = Position::default();
            self.jobs[id].stream = self.arrivals[class].requests.split();
            let hop = self.next_hop(id);
            if hop != Hop::End {
                self.jobs[id].starts_over = true;
                return hop;
            }
            self.steps += 1;
            self.tally_completion(class, 0.0, 0.0);
        }
        Hop::End
    }

    /// Sends on a job that is in no queue, and has just left `from`.
    #[inline(always)]
    pub fn go(&mut self, id: usize, from: Option<usize>, hop: Hop) {
        match hop {
            Hop::Visit(target) => self.approach(id, from, target),
            Hop::Fork(fork) => self.fork(id, from, fork),
            Hop::End | Hop::Skip if self.jobs[id].branch.is_some() => self.join(id, from, false),
            Hop::End | Hop::Skip => {
                let Job { class, started, wait, .. } = self.jobs[id];
                self.tally_completion(class, self.now - started, wait);
                self.watch(id, from, None, false);
                self.end_request(id);
            }
        }
    }

    /// A job that is in no queue enters `target`, waits for a pool or for room, or is lost.
    #[inline(always)]
    pub fn approach(&mut self, id: usize, from: Option<usize>, target: usize) {
        if !self.take_places(id, from, target) {
            return;
        }
        if !self.queues[target].is_full() && self.queues[target].kept_out.is_empty() {
            self.enter(id, from, target);
        } else if self.plan.classes[self.jobs[id].class].is_open() {
            self.watch(id, from, Some(target), true);
            self.lose(id);
        } else {
            self.watch(id, from, None, false);
            self.queues[target].kept_out.push_back(id);
        }
    }

    /// Lets in a job that was kept out of `queue`, then one for the room that this leaves, and so on.
    pub fn fill_room(&mut self, mut queue: usize) {
        while !self.queues[queue].is_full()
            && let Some(id) = self.queues[queue].kept_out.pop_front()
        {
            let from = self.jobs[id].queue;
            self.leave(id);
            if self.take_places(id, from, queue) {
                self.enter(id, from, queue);
            } else {
                self.freed.push(Freed::Room(queue));
            }
            queue = from.unwrap_or(queue);
        }
        self.set_queue_alarm(queue);
    }

    #[inline(always)]
    fn enter(&mut self, id: usize, from: Option<usize>, queue: usize) {
        self.watch(id, from, Some(queue), false);
        let job = &mut self.jobs[id];
        let work = self.queues[queue].station.work[job.class].time.draw(&mut job.stream);
        self.admit(id, queue, work);
    }

    #[inline(always)]
    fn admit(&mut self, id: usize, queue: usize, work: f64) {
        self.tally_occupancy(queue);
        self.jobs[id].queue = Some(queue);
        self.jobs[id].work = work;
        self.queues[queue].admit(id, &mut self.jobs, self.now);
        self.set_queue_alarm(queue);
    }

    /// Takes a job that is ready out of its queue, if it is in one. The caller sets that queue's alarm.
    fn leave(&mut self, id: usize) {
        self.tally_time(id, 0.0);
        let job = &mut self.jobs[id];
        let class = job.class;
        let Some(queue) = job.queue.take() else { return };
        if std::mem::take(&mut job.starts_over) {
            let started = std::mem::replace(&mut job.started, self.now);
            let wait = std::mem::take(&mut job.wait);
            self.tally_completion(class, self.now - started, wait);
            self.give_back_places(id, &[]);
        }
        self.tally.stays[self.plan.cell(self.plan.station_of[queue], class)].visits += 1.0;
        self.tally_occupancy(queue);
        self.queues[queue].release(&mut self.jobs, self.now);
    }

    /// For a job that is in no queue.
    pub fn lose(&mut self, id: usize) {
        self.steps += 1;
        let job = &mut self.jobs[id];
        job.state = State::Ready;
        if job.branch.is_some() {
            return self.join(id, None, true);
        }
        let requests = &mut self.tally.classes[job.class];
        requests.lost += 1.0;
        requests.time_of_lost += self.now - job.started;
        self.end_request(id);
    }

    fn end_request(&mut self, id: usize) {
        let class = self.jobs[id].class;
        self.give_back_places(id, &[]);
        self.jobs.remove(id);
        self.arrivals[class].take_back(self.now);
        self.set_arrival_alarm(class);
    }
}
